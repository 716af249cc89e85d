import type { EditOperation, Item, Operation } from '../changes/operations';
import { Budget, readItems } from '../changes/draft/items';
import { VirtualTree } from '../changes/draft/tree';
import { decodeFile, patchFile } from '../changes/text/encodings';
import type { World } from '../changes/text/snapshot';
import { difference } from '../edits/replacements';
import { ifMissing, refuse } from '../storage/errors';
import { modeOf, type Blob } from '../patches/gitFormat';

/** What becomes of one file. A side is undefined where the file does not exist. */
export interface FileEffect {
  readonly before?: Blob;
  after?: Blob;
}

/** What operations come to, file by file, however often they move or rewrite one. Writes nothing. */
export async function netEffect(world: World, operations: readonly Operation[]): Promise<FileEffect[]> {
  const effects = new Effects(world);
  for (const operation of operations) await effects.play(operation);
  return effects.all;
}

class Effects {
  readonly all: FileEffect[] = [];
  /** By where each file was at the start, and by where it is now. */
  private readonly original = new Map<string, FileEffect>();
  private readonly current = new Map<string, FileEffect>();
  private readonly onDisk: VirtualTree;

  constructor(private readonly world: World) {
    this.onDisk = new VirtualTree(world.disk);
  }

  async play(operation: Operation): Promise<void> {
    if (operation.kind === 'create')
      return this.blobsOf(operation.location, operation.items).forEach((blob) => this.create(blob));
    if (operation.kind === 'edit' && !operation.before.bytes)
      refuse(`'${operation.location}' is untitled, so a patch cannot hold it. Save or untick it.`);
    for (const file of await this.filesAt(operation.kind === 'move' ? operation.from : operation.location))
      this.put(file, file.after && this.resultOf(operation, file.after));
  }

  private resultOf(operation: Operation, blob: Blob): Blob | undefined {
    const { paths } = this.world.disk;
    switch (operation.kind) {
      case 'move':
        return {
          ...blob,
          location: paths.resolve(operation.to, ...(paths.below(operation.from, blob.location) ?? [])),
        };
      case 'mode':
        return { ...blob, mode: modeOf(operation.after) };
      case 'write':
        return { ...blob, bytes: operation.after };
      case 'edit':
        return { ...blob, bytes: this.bytesAfter(operation, blob) };
      default:
        return undefined;
    }
  }

  /** What saving the editor would leave, with every byte outside the edit kept. */
  private bytesAfter({ location, after }: EditOperation, blob: Blob): Uint8Array {
    const { editors } = this.world;
    const file = decodeFile(blob.bytes, editors.documentAt(location)?.encoding ?? editors.encodingFor(blob.location));
    return file ? patchFile(file, difference(file.text, after.text), blob.location) : blob.bytes;
  }

  /** Git has no way to say that a file is deleted and made anew, only that it changes. */
  private create(blob: Blob): void {
    const earlier = this.original.get(blob.location);
    const reborn = earlier && !earlier.after && (earlier.before?.mode === '120000') === (blob.mode === '120000');
    this.put(reborn ? earlier : this.add(undefined), blob);
  }

  /** The files at or below a location now, read from disk where no operation has met them yet. */
  private async filesAt(location: string): Promise<FileEffect[]> {
    const node = this.current.has(location)
      ? undefined
      : (await this.onDisk.resolve(location, false).catch(ifMissing))?.node;
    for (const blob of node ? this.blobsOf(location, (await readItems(this.onDisk, node, new Budget())).items) : [])
      if (!this.original.has(blob.location)) this.put(this.add(blob), blob);
    const single = this.current.get(location);
    const { paths } = this.world.disk;
    return single
      ? [single]
      : [...this.current].flatMap(([each, file]) => (paths.contains(location, each) ? file : []));
  }

  private add(before: Blob | undefined): FileEffect {
    const file = { before };
    this.all.push(file);
    if (before) this.original.set(before.location, file);
    return file;
  }

  private put(file: FileEffect, after: Blob | undefined): void {
    if (file.after && this.current.get(file.after.location) === file) this.current.delete(file.after.location);
    file.after = after;
    if (after) this.current.set(after.location, file);
  }

  private blobsOf(root: string, items: readonly Item[]): Blob[] {
    return items.flatMap((item): Blob | [] => {
      const location = this.world.disk.paths.resolve(root, ...item.path);
      if (item.type === 'link') return { location, bytes: Buffer.from(item.target), mode: '120000' };
      return item.type === 'file' ? { location, bytes: item.bytes, mode: modeOf(item.mode) } : [];
    });
  }
}
