import type { Paths } from '../../storage/paths';
import { forEachPaced, mapBounded } from '../../util/async';
import { getOrCreate } from '../../util/collections';
import type { Operation } from '../operations';
import type { ContentReference, RecordReader, Stored } from './recordFormat';
import type { RecordName, RecordStore } from './recordStore';

/** What a file held before a change overwrote or deleted it. */
export interface PastState {
  /** Where it was then. */
  readonly location: string;
  /** The id of the change, which is its time. */
  readonly time: number;
  readonly change: string;
  readonly deleted: boolean;
  readonly content: ContentReference;
  readonly mode?: number;
}

/** The files' histories, read from the records of the changes. A record that cannot be read is passed over. */
export class LocalHistory {
  private readonly paths: Paths;

  constructor(
    private readonly store: RecordStore,
    paths: Paths,
  ) {
    this.paths = paths.exact;
  }

  /** Newest first. Follows the file back through the moves that Refold made. */
  async statesOf(location: string): Promise<PastState[]> {
    const states: PastState[] = [];
    for (const { name, reader } of await this.records()) {
      for (const operation of reader.header.operations.toReversed()) {
        const below = operation.kind === 'move' ? this.paths.below(operation.to, location) : undefined;
        if (operation.kind === 'move' && below) location = this.paths.resolve(operation.from, ...below);
        if (operation.kind === 'move' || !this.paths.contains(operation.location, location)) continue;
        const own = this.statesIn(operation, name, reader).filter((state) =>
          this.paths.equal(state.location, location),
        );
        states.push(...own.filter(({ content }) => content.hash !== states.at(-1)?.content.hash));
      }
    }
    return states;
  }

  /** The last state of each file that Refold has deleted at or below a folder, whether or not it is back. */
  async deletedBelow(folder: string): Promise<PastState[]> {
    const last = new Map<string, PastState>();
    for (const { name, reader } of await this.records()) {
      for (const operation of reader.header.operations.filter(({ kind }) => kind === 'delete').reverse()) {
        await forEachPaced(this.statesIn(operation, name, reader), (state) => {
          if (this.paths.contains(folder, state.location) && !last.has(state.location)) last.set(state.location, state);
        });
      }
    }
    return [...last.values()];
  }

  /** Undefined for each whose record has been dropped. Unsaved text comes as UTF-8. */
  async read(states: readonly Pick<PastState, 'time' | 'content'>[]): Promise<(Uint8Array | undefined)[]> {
    const names = new Map((await this.store.list()).map((name) => [name.id, name]));
    const readers = new Map<RecordName, Promise<RecordReader>>();
    return mapBounded(states, async ({ time, content }) => {
      const name = names.get(time);
      const bytes = name && (await (await getOrCreate(readers, name, () => this.store.open(name))).content(content));
      return bytes && content.text ? Buffer.from(bytes.toString('utf16le')) : bytes;
    });
  }

  private async records(): Promise<{ name: RecordName; reader: RecordReader }[]> {
    const names = (await this.store.list()).filter(({ state }) => state === 'done').reverse();
    const opened = await mapBounded(names, (name) =>
      this.store.open(name).then(
        (reader) => [{ name, reader }],
        () => [],
      ),
    );
    return opened.flat();
  }

  private statesIn(operation: Stored<Operation>, { id }: RecordName, { header }: RecordReader): PastState[] {
    if (operation.settled) return [];
    const common = { time: id, change: header.name, deleted: operation.kind === 'delete' };
    switch (operation.kind) {
      case 'write':
        return [{ ...common, location: operation.location, content: operation.before }];
      case 'edit': {
        const { dirty, text, bytes } = operation.before;
        const overwritten = bytes && (!dirty || bytes.hash !== operation.after.bytes?.hash) ? [bytes] : [];
        return [...(dirty ? [text] : []), ...overwritten].map((content) => ({
          ...common,
          location: operation.location,
          content,
        }));
      }
      case 'delete':
        return operation.items.flatMap((item) =>
          item.type === 'file'
            ? {
                ...common,
                location: this.paths.resolve(operation.location, ...item.path),
                content: item.bytes,
                mode: item.mode,
              }
            : [],
        );
      default:
        return [];
    }
  }
}
