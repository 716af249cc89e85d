import { existsSync, utimesSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { limits } from '../../limits';
import { fromSystemError } from '../../storage/errors';
import { hostPaths } from '../../storage/paths';
import { patiently } from '../../storage/sharing';
import type { Disposable } from '../../util/events';
import { cancelled, lockLost } from '../problems';
import { giveSignOfLife, hasSignOfLife } from './signOfLife';

const heartbeatMs = 500;
/** A ticket that is this many times past its expiry by the clock need not be watched first. */
const surelyDead = 10;
/** A longer pause between two looks was this window's own, and the holder may have slept through it too. */
const longestLookMs = 250;

/**
 * Lets one window change files at a time. Each contender leaves a ticket, and goes ahead only if it then sees no other.
 * The holder keeps touching its own, and one that stays untouched for a while is taken away, unless its holder
 * gives a sign of life.
 *
 * That sign does not reach another machine which shares the store, and so a holder may lose the lock while it is only
 * suspended. It must ask `assertHeld` before each write.
 */
export class StoreLock {
  private readonly folder: string;
  private ticket: string | undefined;
  private heartbeat: NodeJS.Timeout | undefined;
  private signOfLife: Disposable | undefined;

  constructor(storeFolder: string) {
    this.folder = path.join(storeFolder, 'locks');
  }

  /** Synchronous, as the heartbeat is, so that neither waits behind writes to a slow disk. */
  get held(): boolean {
    return this.ticket !== undefined && existsSync(this.ticket);
  }

  readonly assertHeld = (): void => {
    if (!this.held) throw lockLost();
  };

  /** False if another window held it for all of the time allowed. */
  async acquire(signal?: AbortSignal): Promise<boolean> {
    const silences = new Map<string, Silence>();
    await this.release();
    for (let waited = 0, step = 0; waited <= limits.otherWindowMs; waited += step) {
      const start = performance.now();
      const others = await this.leaveTicket();
      if (others.length === 0) return true;
      await this.release();
      const living = await Promise.all(others.map((name) => this.watch(name, silences, Math.min(step, longestLookMs))));
      if (signal?.aborted) throw cancelled();
      if (living.includes(true)) await setTimeout(10 + Math.random() * 40);
      step = performance.now() - start;
    }
    return false;
  }

  async release(): Promise<void> {
    const { ticket } = this;
    clearInterval(this.heartbeat);
    this.signOfLife?.dispose();
    this.ticket = this.signOfLife = undefined;
    if (ticket !== undefined) await removeTicket(ticket);
  }

  /** Gives the names of the others. */
  private async leaveTicket(): Promise<string[]> {
    // The first release reads a machine, a process and a time from the name, and respects a ticket of another machine.
    const id = crypto.randomUUID();
    const name = ['beating', 0, Date.now(), id].join('.');
    this.signOfLife = giveSignOfLife(id);
    const ticket = (this.ticket = path.join(this.folder, name));
    this.heartbeat = setInterval(() => touch(ticket), heartbeatMs).unref();
    try {
      await fs.mkdir(ticket, { recursive: true, mode: 0o700 });
      return (await fs.readdir(this.folder)).filter((each) => each !== name);
    } catch (error) {
      await this.release();
      throw fromSystemError(error, this.folder);
    }
  }

  /** Takes a ticket away once it has been silent for too long. True while it stays. */
  private async watch(name: string, silences: Map<string, Silence>, sinceLastLook: number): Promise<boolean> {
    const ticket = path.join(this.folder, name);
    const touched = (await fs.stat(ticket).catch(() => undefined))?.mtimeMs;
    if (touched === undefined) return true;
    const before = silences.get(name);
    const lengthMs = before?.touched === touched ? before.lengthMs + sinceLastLook : 0;
    silences.set(name, { touched, lengthMs });
    // The clock is believed only at the first look.
    const seemsDead =
      lengthMs >= limits.lockExpiryMs || (!before && Date.now() - touched >= limits.lockExpiryMs * surelyDead);
    if (!seemsDead) return true;
    silences.set(name, { touched, lengthMs: 0 });
    return (await hasSignOfLife(name.slice(name.lastIndexOf('.') + 1))) || !(await removeTicket(ticket));
  }
}

/** Measured by whoever waits, since the clock of the holder may be another. */
interface Silence {
  readonly touched: number;
  readonly lengthMs: number;
}

function touch(ticket: string): void {
  try {
    utimesSync(ticket, new Date(), new Date());
  } catch {
    // It has been taken away, which `assertHeld` tells.
  }
}

function removeTicket(ticket: string): Promise<boolean> {
  return patiently(hostPaths.platform, ticket, () => fs.rm(ticket, { recursive: true, force: true })).then(
    () => true,
    () => false,
  );
}
