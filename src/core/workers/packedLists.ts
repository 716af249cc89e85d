import { emptyList } from '../util/collections';

/** Lists of short texts, for a message. Between threads, one long text is copied several times quicker than its parts. */
export interface PackedLists {
  readonly text: string;
  /** For each list the number of its texts, and then the length of each. */
  readonly sizes: Uint32Array;
}

const empty: readonly string[] = emptyList();

export function packLists(lists: readonly (readonly string[])[]): PackedLists {
  return { text: lists.map((list) => list.join('')).join(''), sizes: sizesOf(lists) };
}

/** Each text may keep the whole of its message in memory. */
export function unpackLists({ text, sizes }: PackedLists): (readonly string[])[] {
  const lists = emptyList<readonly string[]>();
  const texts = emptyList<string>();
  for (let next = 0, offset = 0; next < sizes.length;) {
    const count = sizes[next++] as number;
    for (let index = 0; index < count; index++) texts[index] = text.slice(offset, (offset += sizes[next++] as number));
    lists.push(count === 0 ? empty : texts.slice(0, count));
  }
  return lists;
}

function sizesOf(lists: readonly (readonly string[])[]): Uint32Array {
  const sizes = new Uint32Array(lists.reduce((sum, list) => sum + 1 + list.length, 0));
  let next = 0;
  for (const list of lists) {
    sizes[next++] = list.length;
    for (const text of list) sizes[next++] = text.length;
  }
  return sizes;
}
