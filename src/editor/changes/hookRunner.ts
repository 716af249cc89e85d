import * as vscode from 'vscode';
import type { HookContext, HookResult, MoveDeleteHook } from '../../api/resources';
import type { MoveOperation, TreeOperation } from '../../core/changes/operations';
import { ProblemError } from '../../core/changes/problems';
import { limits } from '../../core/limits';
import type { Disk } from '../../core/storage/disk';
import { messageOf } from '../../core/storage/errors';
import { exists } from '../../core/storage/lookups';
import type { RescueStore } from '../../core/storage/rescueStore';
import { uriOfLocation } from '../platform/uris';

type Hooked = MoveOperation | TreeOperation;

/** Lets hooks take over, wrap or fail the engine's moves and deletes. */
export class HookRunner {
  private readonly hooks = new Set<{ hook: MoveDeleteHook; builtIn: boolean }>();

  constructor(
    private readonly disk: Disk,
    private readonly rescue: RescueStore,
  ) {}

  register(hook: MoveDeleteHook, builtIn = false): vscode.Disposable {
    const registration = { hook, builtIn };
    this.hooks.add(registration);
    return new vscode.Disposable(() => this.hooks.delete(registration));
  }

  async run(operation: Hooked, standard: () => Promise<void>): Promise<void> {
    const concerned = [...this.hooks].filter(({ hook }) => operation.kind in hook);
    const chain = concerned.reduceRight(
      (next, { hook }) =>
        () =>
          callHook(hook, operation, next),
      standard,
    );
    if (concerned.every(({ builtIn }) => builtIn)) return chain();
    // The journal has no content of what is only moved, and a hook that has hung may still act after the rollback.
    const source = operation.kind === 'move' ? operation.from : operation.location;
    const spare = await this.rescue.keep(source);
    try {
      await chain();
      if (operation.kind === 'move' && !(await exists(this.disk, operation.to)))
        throw new ProblemError(
          'failed',
          `A hook said that it had moved '${source}', but it is not at '${operation.to}'.`,
          source,
        );
    } catch (error) {
      const places = operation.kind === 'move' ? [operation.from, operation.to] : [];
      const found = await Promise.all(places.map((place) => exists(this.disk, place)));
      if (places.length > 0 && !found.includes(true)) await spare.restore();
      throw error;
    }
    await spare.discard();
  }
}

async function callHook(hook: MoveDeleteHook, operation: Hooked, next: () => Promise<void>): Promise<void> {
  const location = operation.kind === 'move' ? operation.from : operation.location;
  const failed = (how: string): ProblemError =>
    new ProblemError(
      'failed',
      `'${location}' was not ${operation.kind === 'move' ? 'moved' : 'deleted'}: the hook '${hook.name}' ${how}`,
      location,
    );
  const expiry = new AbortController();
  const expired = new Promise<never>((_, reject) => {
    expiry.signal.addEventListener('abort', () =>
      reject(failed(`gave no answer in ${limits.hookMs / 1000} s. Disable its extension and try again.`)),
    );
  });
  const startClock = (): NodeJS.Timeout => setTimeout(() => expiry.abort(), limits.hookMs);
  let timer = startClock();
  let valid = true;
  let standard: Promise<void> | undefined;
  const context: HookContext = {
    signal: expiry.signal,
    standard() {
      if (!valid || standard)
        return Promise.reject(new Error('A hook can run the standard operation once, and only during its own call.'));
      // The time that Refold and later hooks take is not this hook's.
      clearTimeout(timer);
      return (standard = next().finally(() => valid && (timer = startClock())));
    },
  };
  const call = async (): Promise<HookResult> =>
    operation.kind === 'move'
      ? hook.move?.({ ...context, from: uriOfLocation(operation.from), to: uriOfLocation(operation.to) })
      : hook.delete?.({ ...context, uri: uriOfLocation(operation.location) });

  let result: HookResult;
  try {
    result = await Promise.race([call(), expired]);
  } catch (error) {
    throw error instanceof ProblemError ? error : failed(`failed: ${messageOf(error)}`);
  } finally {
    valid = false;
    clearTimeout(timer);
    // No rollback may start while the operation is still under way.
    await standard?.catch(() => undefined);
  }
  if (typeof result === 'object' && result) throw failed(`refused: ${result.fail}`);
  if (standard) return standard;
  if (result !== 'done') await next();
}
