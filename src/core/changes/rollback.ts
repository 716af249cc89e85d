import { sameLines } from '../edits/lines';
import { ifMissing, messageOf } from '../storage/errors';
import { mapBounded } from '../util/async';
import type { World } from './editors';
import { compareItem, createItems, Executor, placeOfMoved, type Attempt, type Interceptor } from './executor';
import {
  inverseOf,
  sameBytes,
  type CarriedText,
  type EditOperation,
  type MoveOperation,
  type TreeOperation,
  type WriteOperation,
} from './operations';
import { isDirty, readSnapshot } from './text/snapshot';

/** Something that could not be put back. */
export interface Leftover {
  readonly location: string;
  readonly reason: string;
  /** What it held before the change. */
  readonly original?: Uint8Array;
}

const editedSince = 'it has been edited since';

/**
 * Takes back operations after a failure or a crash. It judges by what it finds, so it can be run again from any point,
 * and it never overwrites or deletes content that the change did not put there.
 */
export class Rollback {
  readonly leftovers: Leftover[] = [];
  /** What was overwritten because it looked half written. A hand edit can look like that. */
  readonly torn: Pick<Leftover, 'location' | 'original'>[] = [];

  constructor(
    private readonly world: World,
    private readonly intercept?: Interceptor,
  ) {}

  async revert({ operation, complete }: Attempt): Promise<void> {
    if (operation.settled) return;
    switch (operation.kind) {
      case 'write':
        return this.trying(operation.location, operation.before, () => this.unwrite(operation, complete));
      case 'create':
        return this.uncreate(operation, complete);
      case 'delete':
        return this.undelete(operation, complete);
      case 'move':
        return this.trying(operation.from, undefined, () => this.unmove(operation));
      case 'mode':
        return this.trying(operation.location, undefined, () =>
          this.world.disk.setMode(operation.location, operation.before).then(() => undefined),
        );
      case 'edit': {
        const { text, dirty, bytes } = operation.before;
        return this.trying(operation.location, dirty ? Buffer.from(text) : bytes, () => this.unedit(operation));
      }
    }
  }

  /** Call last. An editor holds no text for a moment while it follows a move, and a crash may fall into that. */
  async checkCarried(carried: readonly CarriedText[]): Promise<void> {
    await this.world.editors.catchUp();
    for (const { location, text } of carried) {
      await this.trying(location, Buffer.from(text), async () =>
        sameLines((await readSnapshot(this.world, location)).text, text)
          ? undefined
          : 'its editor no longer has the unsaved text',
      );
    }
  }

  /** `work` gives the reason if it leaves the location alone. */
  private async trying(
    location: string,
    original: Uint8Array | undefined,
    work: () => Promise<string | undefined>,
  ): Promise<void> {
    const reason = await work().catch(messageOf);
    if (reason !== undefined) this.leftovers.push({ location, reason, original });
  }

  private async unwrite({ location, before, after }: WriteOperation, complete: boolean): Promise<string | undefined> {
    const { disk } = this.world;
    const now = await disk.readFile(location).catch(ifMissing);
    if (!now) return 'it has been moved or deleted since';
    if (sameBytes(now, before)) return undefined;
    const ours = sameBytes(now, after) || (!complete && isTorn(now, before, after));
    if (ours && !sameBytes(now, after)) this.torn.push({ location, original: now });
    return ours && (await disk.overwriteFile(location, before, now)) ? undefined : editedSince;
  }

  private async uncreate({ location, items }: TreeOperation, complete: boolean): Promise<void> {
    const { disk } = this.world;
    for (const item of items.toReversed()) {
      const own = disk.paths.resolve(location, ...item.path);
      await this.trying(own, undefined, async () => {
        const state = await compareItem(this.world, own, item);
        if (state === 'different' || (state === 'partial' && complete)) return editedSince;
        const holdsOthers = state === 'same' && item.type === 'folder' && (await disk.readDirectory(own)).length > 0;
        if (state !== 'absent' && !holdsOthers) await disk.remove(own, false);
        return undefined;
      });
    }
  }

  private async undelete({ location, items }: TreeOperation, complete: boolean): Promise<void> {
    const { disk } = this.world;
    const restore = (item: (typeof items)[number]): Promise<void> => {
      const own = disk.paths.resolve(location, ...item.path);
      return this.trying(own, item.type === 'file' ? item.bytes : undefined, async () => {
        const state = await compareItem(this.world, own, item);
        if (state === 'different' || (state === 'partial' && complete)) return 'another file has taken its place';
        if (state === 'partial') await disk.remove(own, false);
        if (state !== 'same') await createItems(this.world, location, [item]);
        return undefined;
      });
    };
    for (const folder of items.filter(({ type }) => type === 'folder')) await restore(folder);
    await mapBounded(
      items.filter(({ type }) => type !== 'folder'),
      restore,
    );
  }

  private async unmove(operation: MoveOperation): Promise<string | undefined> {
    const place = await placeOfMoved(this.world, operation);
    if (place === 'source') return undefined;
    if (place !== 'destination')
      return place === 'both'
        ? `another file has its name, so it stays at '${operation.to}'`
        : `it is not at '${operation.to}' either`;
    const back = inverseOf(operation);
    await new Executor(this.world, this.intercept).run(back).catch(() => new Executor(this.world).run(back));
    return undefined;
  }

  private async unedit({ location, before, after }: EditOperation): Promise<string | undefined> {
    const now = await readSnapshot(this.world, location);
    const bytes = now.file?.bytes;
    const untouched = sameBytes(bytes, before.bytes) && (!now.document || sameLines(now.text, before.text));
    if (untouched && (now.document || !before.dirty)) return undefined;
    if (!untouched && !sameLines(now.text, after.text)) return editedSince;
    const current = { text: now.text, dirty: isDirty(now), bytes };
    await new Executor(this.world).run({ kind: 'edit', location, before: current, after: before });
    return undefined;
  }
}

/** Whether bytes are what a write from one content to the other, in either direction, leaves when it is cut short. */
function isTorn(now: Uint8Array, one: Uint8Array, other: Uint8Array): boolean {
  if (now.length < Math.min(one.length, other.length)) return false;
  const runFrom = (start: number, source: Uint8Array): number => {
    while (start < now.length && now[start] === source[start]) start++;
    return start;
  };
  // A write leaves at most three runs: new start, old middle, new tail. A second cut, in the rollback, adds one.
  let position = 0;
  for (let runs = 0; runs < 4; runs++) position = Math.max(runFrom(position, one), runFrom(position, other));
  return position === now.length;
}
