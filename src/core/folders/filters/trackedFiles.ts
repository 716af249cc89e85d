import { forEachPaced } from '../../util/async';
import { firstNumber } from '../../util/collections';

/**
 * The paths in a repository's index. Git's own output is searched as it is, so that a million paths cost no parsing and
 * no heap.
 */
export class TrackedFiles {
  static readonly none = new TrackedFiles(Buffer.alloc(0));

  /** @param list What `git ls-files -z` prints: paths in the order of their bytes, each ended by a zero. */
  constructor(private readonly list: Buffer) {}

  /** Whether the index has this file, or one below this folder. Git on a Mac composes the names that the disk does not. */
  has(path: string, folder: boolean): boolean {
    return [...new Set([path, path.normalize('NFC')])].some(
      (spelt) => this.hasStart(`${spelt}\0`) || (folder && this.hasStart(`${spelt}/`)),
    );
  }

  /** The paths that only one of the two has. */
  async difference(other: TrackedFiles): Promise<string[]> {
    const paths: string[] = [];
    if (!this.list.equals(other.list))
      await forEachPaced(merged(this.list, other.list), (path) => path !== undefined && paths.push(path), 256);
    return paths;
  }

  private hasStart(text: string): boolean {
    const { list } = this;
    const wanted = Buffer.from(text);
    const orderAt = (offset: number): number => {
      const start = offset === 0 ? 0 : list.lastIndexOf(0, offset - 1) + 1;
      return Buffer.compare(list.subarray(start, start + wanted.length), wanted);
    };
    const first = firstNumber(list.length, (offset) => orderAt(offset) >= 0);
    return first < list.length && orderAt(first) === 0;
  }
}

/** Steps through two lists. Yields each path that the other lacks, and undefined for one that both have. */
function* merged(one: Buffer, other: Buffer): Generator<string | undefined> {
  for (let [a, b] = [0, 0]; a < one.length || b < other.length;) {
    const [endA, endB] = [one.indexOf(0, a), other.indexOf(0, b)];
    const order = endA < 0 ? 1 : endB < 0 ? -1 : one.compare(other, b, endB, a, endA);
    yield order === 0 ? undefined : order < 0 ? one.toString('utf8', a, endA) : other.toString('utf8', b, endB);
    if (order <= 0) a = endA + 1;
    if (order >= 0) b = endB + 1;
  }
}
