import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { limits } from '../../limits';
import { fromSystemError, systemCode } from '../../storage/errors';
import { stampOf } from '../../util/stamps';
import { cancelled, ProblemError } from '../problems';

/** A process on another machine that shares this folder cannot be asked whether it lives. */
const foreignTicketMs = 3600_000;
const machine = stampOf(os.hostname()).slice(0, 8);
const heldHere = new Set<string>();

/**
 * Runs work while no other window does. Each contender leaves a ticket with its process id, and goes ahead only if it
 * then sees no other living one; so whatever unfinished work the holder finds is that of a process that has died.
 */
export async function withStoreLock<T>(
  storeFolder: string,
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const folder = path.join(storeFolder, 'locks');
  const deadline = Date.now() + limits.otherWindowMs;
  for (;;) {
    const ticket = [machine, process.pid, Date.now(), crypto.randomUUID()].join('.');
    heldHere.add(ticket);
    try {
      await fs
        .mkdir(path.join(folder, ticket), { recursive: true, mode: 0o700 })
        .catch((error: unknown) => Promise.reject(fromSystemError(error, folder)));
      const others = (await fs.readdir(folder)).filter((each) => each !== ticket);
      const living = others.filter(isAlive);
      for (const dead of others.filter((each) => !living.includes(each)))
        await fs.rm(path.join(folder, dead), { recursive: true, force: true });
      if (living.length === 0) return await work();
    } finally {
      await fs.rmdir(path.join(folder, ticket)).catch(() => undefined);
      heldHere.delete(ticket);
    }
    if (signal?.aborted) throw cancelled();
    if (Date.now() > deadline)
      throw new ProblemError('failed', 'Another window is still applying a change. Wait for it, or close that window.');
    await setTimeout(10 + Math.random() * 40);
  }
}

function isAlive(ticket: string): boolean {
  const [host, pid, time] = ticket.split('.');
  if (host !== machine) return Number(time) > Date.now() - foreignTicketMs;
  if (Number(pid) === process.pid) return heldHere.has(ticket);
  // After a restart of the machine, the number belongs to some other process.
  if (Number(time) < Date.now() - os.uptime() * 1000 - 5000) return false;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return systemCode(error) !== 'ESRCH' && systemCode(error) !== 'EPERM';
  }
}
