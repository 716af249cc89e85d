import { difference } from '../edits/replacements';
import { ifMissing } from '../storage/errors';
import { RealFiles } from '../storage/identity';
import { exists } from '../storage/lookups';
import { removeEmptied } from '../storage/sharing';
import { mapBounded } from '../util/async';
import type { World } from './editors';
import {
  sameBytes,
  type AnyOperation,
  type DiskItem,
  type EditOperation,
  type MoveOperation,
  type Operation,
  type TreeOperation,
  type UnkeptOperation,
  type WriteOperation,
} from './operations';
import { missing, occupied, ProblemError, stale } from './problems';
import { readSnapshot } from './text/snapshot';

/** Has a move or a delete done, be it by `standard` or in another way. */
export type Interceptor = (operation: MoveOperation | TreeOperation, standard: () => Promise<void>) => Promise<void>;

/** An operation that has run, wholly or perhaps in part. */
export interface Attempt {
  operation: Operation;
  complete: boolean;
  /** Of a delete, the items that the disk has said it removed. */
  removed?: ReadonlySet<DiskItem>;
}

/** Runs operations. Each checks, at the last moment, that it finds what it was planned for. */
export class Executor {
  /** What may have changed something, in order. */
  readonly attempts: Attempt[] = [];
  /** Kept through a row of writes, which change no name. */
  private files: RealFiles | undefined;

  constructor(
    private readonly world: World,
    private readonly intercept: Interceptor = (_, standard) => standard(),
  ) {}

  async run(operation: AnyOperation): Promise<void> {
    if (operation.kind === 'unkept') return this.runUnkept(operation);
    const attempt: Attempt = { operation, complete: false };
    const begin = (): void => void this.attempts.push(attempt);
    if (operation.settled) return begin();
    if (operation.kind !== 'write') this.files = undefined;
    switch (operation.kind) {
      case 'write':
        await this.write(operation, attempt);
        break;
      case 'create':
        await this.create(operation, attempt);
        break;
      case 'delete':
        await this.delete(operation, attempt);
        break;
      case 'move':
        await this.move(operation, begin);
        break;
      case 'mode':
        begin();
        await this.world.disk.setMode(operation.location, operation.after);
        break;
      case 'edit':
        await this.edit(operation, attempt);
    }
    attempt.complete = true;
  }

  private async runUnkept(operation: UnkeptOperation): Promise<void> {
    const { disk } = this.world;
    const { location } = operation;
    if (operation.does === 'copy') await disk.copy(operation.source, location);
    else if (operation.does === 'write') await disk.overwriteFile(location, operation.bytes);
    else if (!(await this.trash(operation))) await disk.remove(location, true);
  }

  /** False if it is to be deleted for good instead. */
  private async trash({ location, trash }: Pick<TreeOperation, 'location' | 'trash'>): Promise<boolean> {
    if (trash && (await this.world.editors.trash(location))) return true;
    if (trash !== 'only') return false;
    throw new ProblemError(
      'noTrash',
      `'${location}' could not be moved to the trash, which its disk may lack. Delete it permanently instead.`,
      location,
    );
  }

  private async hasUnsavedEdits(location: string): Promise<boolean> {
    const { disk, editors } = this.world;
    if (editors.unsaved().length === 0) return false;
    const { key } = await (this.files ??= new RealFiles(disk)).of(location);
    return editors.unsaved().some(({ file }) => file.key === key);
  }

  private async write({ location, before, after, force }: WriteOperation, attempt: Attempt): Promise<void> {
    if (!force && (await this.hasUnsavedEdits(location))) throw stale(location);
    this.attempts.push(attempt);
    if (await this.world.disk.overwriteFile(location, after, before)) return;
    this.attempts.splice(this.attempts.indexOf(attempt), 1);
    throw stale(location);
  }

  private async create(operation: TreeOperation, attempt: Attempt): Promise<void> {
    const { disk } = this.world;
    if (await exists(disk, operation.location)) throw occupied(operation.location);
    // Only what was made here may be taken away again: a name may have been taken meanwhile.
    const made: DiskItem[] = [];
    attempt.operation = { ...operation, items: made };
    this.attempts.push(attempt);
    await createItems(this.world, operation.location, operation.items, (item) => made.push(item));
  }

  private async delete(operation: TreeOperation, attempt: Attempt): Promise<void> {
    const { disk } = this.world;
    const { location, items } = operation;
    const at = (item: DiskItem): string => disk.paths.resolve(location, ...item.path);
    const known = new Set(items.map(at));
    await mapBounded(items, async (item) => {
      const members = item.type === 'folder' ? await disk.readDirectory(at(item)) : [];
      const stranger = members.map(({ name }) => disk.paths.child(at(item), name)).find((each) => !known.has(each));
      if (stranger !== undefined || (await compareItem(this.world, at(item), item)) !== 'same')
        throw stale(stranger ?? at(item));
    });
    const removed = new Set<DiskItem>();
    const remove = (item: DiskItem): Promise<unknown> => disk.remove(at(item), false).then(() => removed.add(item));
    this.attempts.push(Object.assign(attempt, { removed }));
    await this.intercept(operation, async () => {
      if (await this.trash(operation)) return;
      await mapBounded(
        items.filter(({ type }) => type !== 'folder'),
        remove,
      );
      for (const item of items.filter(({ type }) => type === 'folder').reverse()) {
        await removeEmptied(disk, at(item), (member) => known.has(member));
        removed.add(item);
      }
    });
    // On Windows a name outlasts its delete for as long as a program has the file open. The delete has happened even so.
    if (removed.size < items.length && (await exists(disk, location)))
      throw new ProblemError(
        'failed',
        `'${location}' is still there after it was deleted. Close what holds it, and try again.`,
        location,
      );
  }

  private async move(operation: MoveOperation, begin: () => void): Promise<void> {
    const { disk, editors } = this.world;
    const { from, to, announce } = operation;
    const before = await placeOfMoved(this.world, operation);
    if (before !== 'source') throw before === 'both' ? occupied(to) : missing(from);
    begin();
    const standard = async (): Promise<void> =>
      announce || (await editors.showsAnythingAt(from)) ? editors.move(from, to, announce) : disk.move(from, to);
    await editors.aroundMove(from, to, () => this.intercept(operation, standard));
    if ((await placeOfMoved(this.world, operation)) !== 'destination')
      throw new ProblemError('failed', `'${from}' did not arrive at '${to}'. Check both places.`, from);
  }

  private async edit(operation: EditOperation, attempt: Attempt): Promise<void> {
    const { disk, editors } = this.world;
    const { location, before, after } = operation;
    const saves = !after.dirty && (operation.replacements !== undefined || !sameBytes(before.bytes, after.bytes));
    let { text } = before;
    this.attempts.push(attempt);
    if (after.dirty && after.bytes && !sameBytes(before.bytes, after.bytes)) {
      // This takes back a save: the old bytes go to disk, and the unsaved text on top of them.
      if ((await this.hasUnsavedEdits(location)) || !(await disk.overwriteFile(location, after.bytes, before.bytes)))
        throw stale(location);
      await editors.reload([location]);
      ({ text } = await readSnapshot(this.world, location));
    }
    await editors.edit(location, text, operation.replacements ?? difference(text, after.text));
    if (!after.dirty)
      await (saves ? editors.save(location, operation.formatting === true) : editors.markSaved(location));
    // A save may let formatters in, so what there is to undo is known only now.
    const now = await readSnapshot(this.world, location);
    attempt.operation = {
      kind: 'edit',
      location,
      before,
      after: { text: now.text, dirty: after.dirty, bytes: now.file?.bytes },
    };
  }
}

/** Makes items, parents first. A folder gets its mode last, since that may bar writing in it. */
export async function createItems(
  { disk }: World,
  root: string,
  items: readonly DiskItem[],
  made?: (item: DiskItem) => void,
): Promise<void> {
  const at = (item: DiskItem): string => disk.paths.resolve(root, ...item.path);
  const folders = items.filter((item) => item.type === 'folder');
  for (const folder of folders) {
    await disk.createDirectory(at(folder));
    made?.(folder);
  }
  await mapBounded(items, async (item) => {
    if (item.type === 'folder') return;
    await (item.type === 'file'
      ? disk.createFile(at(item), item.bytes, item.mode)
      : disk.createLink(at(item), item.target));
    made?.(item);
  });
  for (const folder of folders.reverse()) if (folder.mode !== undefined) await disk.setMode(at(folder), folder.mode);
}

/** `partial` is a file that holds some of the item's bytes, as a crash or a power cut while writing it would leave. */
export async function compareItem(
  { disk }: World,
  location: string,
  item: DiskItem,
): Promise<'same' | 'partial' | 'different' | 'absent'> {
  const stat = await disk.statLink(location).catch(ifMissing);
  if (!stat) return 'absent';
  if ((stat.symlink ? 'link' : stat.type) !== item.type) return 'different';
  if (item.type === 'folder') return 'same';
  if (item.type === 'link') return (await disk.readLink(location)) === item.target ? 'same' : 'different';
  const bytes = stat.size <= item.bytes.length ? await disk.readFile(location) : undefined;
  if (sameBytes(bytes, item.bytes)) return 'same';
  return bytes?.every((byte, index) => byte === item.bytes[index] || byte === 0) ? 'partial' : 'different';
}

/** Which of a move's two names exist. Where a disk takes them for one, its listing tells the spelling. */
export async function placeOfMoved(
  { disk }: World,
  { from, to }: MoveOperation,
): Promise<'source' | 'destination' | 'both' | 'neither'> {
  const { paths } = disk;
  const [source, destination] = await Promise.all(
    [from, to].map((location) => disk.statLink(location).catch(ifMissing)),
  );
  let [atSource, atDestination] = [source !== undefined, destination !== undefined];
  if (source && source.identity === destination?.identity && paths.parent(from) === paths.parent(to)) {
    const names = (await disk.readDirectory(paths.parent(from))).map(({ name }) => name);
    atDestination = names.includes(paths.name(to));
    atSource = !atDestination || names.includes(paths.name(from));
  }
  return atSource ? (atDestination ? 'both' : 'source') : atDestination ? 'destination' : 'neither';
}
