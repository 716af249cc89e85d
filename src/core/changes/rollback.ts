import { sameLines } from '../edits/lines';
import { ifMissing, messageOf } from '../storage/errors';
import { mapBounded } from '../util/async';
import type { World } from './editors';
import { compareItem, createItems, Executor, placeOfMoved, type Attempt, type Interceptor } from './executor';
import {
  inverseOf,
  sameBytes,
  type CarriedText,
  type DiskItem,
  type EditOperation,
  type ModeOperation,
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
  /** The deletes of the files that could not be brought back. */
  readonly unrestored: TreeOperation[] = [];
  /** How many things it has changed. */
  mended = 0;

  constructor(
    private readonly world: World,
    private readonly intercept?: Interceptor,
  ) {}

  async revert({ operation, complete, removed }: Attempt): Promise<unknown> {
    if (operation.settled) return;
    switch (operation.kind) {
      case 'write':
        return this.trying(operation.location, operation.before, () => this.unwrite(operation, complete));
      case 'create':
        return this.uncreate(operation, complete);
      case 'delete':
        return this.undelete(operation, complete, removed);
      case 'move':
        return this.trying(operation.from, undefined, () => this.unmove(operation));
      case 'mode':
        return this.trying(operation.location, undefined, () => this.unmode(operation));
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

  /** `work` gives the reason if it leaves the location alone. False if it did, or failed. */
  private async trying(
    location: string,
    original: Uint8Array | undefined,
    work: () => Promise<string | undefined>,
  ): Promise<boolean> {
    const reason = await work().catch(messageOf);
    if (reason !== undefined) this.leftovers.push({ location, reason, original });
    return reason === undefined;
  }

  private async unwrite({ location, before, after }: WriteOperation, complete: boolean): Promise<string | undefined> {
    const { disk } = this.world;
    const now = await disk.readFile(location).catch(ifMissing);
    if (!now) return 'it has been moved or deleted since';
    if (sameBytes(now, before)) return undefined;
    const ours = sameBytes(now, after) || (!complete && isTorn(now, before, after));
    if (ours && !sameBytes(now, after)) this.torn.push({ location, original: now });
    if (ours) this.mended++;
    return ours && (await disk.overwriteFile(location, before, now)) ? undefined : editedSince;
  }

  private async unmode({ location, before }: ModeOperation): Promise<undefined> {
    const { disk } = this.world;
    const { mode } = await disk.stat(location);
    await disk.setMode(location, before);
    // Not every disk keeps modes.
    if ((await disk.stat(location)).mode !== mode) this.mended++;
  }

  private async uncreate({ location, items }: TreeOperation, complete: boolean): Promise<void> {
    const { disk } = this.world;
    for (const item of items.toReversed()) {
      const own = disk.paths.resolve(location, ...item.path);
      await this.trying(own, undefined, async () => {
        const state = await compareItem(this.world, own, item);
        if (state === 'different' || (state === 'partial' && complete)) return editedSince;
        const holdsOthers = state === 'same' && item.type === 'folder' && (await disk.readDirectory(own)).length > 0;
        if (state === 'absent' || holdsOthers) return undefined;
        this.mended++;
        await disk.remove(own, false);
        return undefined;
      });
    }
  }

  private async undelete(
    { location, items }: TreeOperation,
    complete: boolean,
    removed?: ReadonlySet<DiskItem>,
  ): Promise<void> {
    const { disk } = this.world;
    const restore = async (item: DiskItem): Promise<void> => {
      const own = disk.paths.resolve(location, ...item.path);
      const restored = await this.trying(own, item.type === 'file' ? item.bytes : undefined, async () => {
        const state = await compareItem(this.world, own, item);
        if (state === 'different' || (state === 'partial' && complete)) return 'another file has taken its place';
        // Windows keeps the name of a deleted file for as long as a program has it open.
        if (state === 'same')
          return removed?.has(item) ? 'it will go once the program that holds it open lets go' : undefined;
        this.mended++;
        if (state === 'partial') await disk.remove(own, false);
        await createItems(this.world, location, [item]);
        return undefined;
      });
      if (!restored && item.type === 'file')
        this.unrestored.push({ kind: 'delete', location: own, items: [{ ...item, path: [] }] });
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
    this.mended++;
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

/**
 * Whether bytes are what a write from one content to the other, in either direction, leaves when it is cut short. A
 * disk that loses its power keeps any of the blocks, and gives zeros for one that it had only made room for.
 */
function isTorn(now: Uint8Array, one: Uint8Array, other: Uint8Array): boolean {
  const [shorter, longer] = [Math.min(one.length, other.length), Math.max(one.length, other.length)];
  if (now.length < shorter || now.length > longer) return false;
  return now.every((byte, index) => byte === one[index] || byte === other[index] || byte === 0);
}
