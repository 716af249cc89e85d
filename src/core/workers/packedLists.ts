/** Lists of short texts, for a message. Between threads, one long text is copied several times quicker than its parts. */
export interface PackedLists {
  readonly text: string;
  /** For each list the number of its texts, and then the length of each. */
  readonly sizes: Uint32Array;
}

const empty: readonly string[] = [];

export function packLists(lists: readonly (readonly string[])[]): PackedLists {
  const sizes = new Uint32Array(lists.reduce((sum, list) => sum + 1 + list.length, 0));
  const texts: string[] = [];
  let next = 0;
  for (const list of lists) {
    sizes[next++] = list.length;
    for (const text of list) {
      sizes[next++] = text.length;
      texts.push(text);
    }
  }
  return { text: texts.join(''), sizes };
}

export function unpackLists({ text, sizes }: PackedLists): (readonly string[])[] {
  const lists: (readonly string[])[] = [];
  for (let next = 0, offset = 0; next < sizes.length;) {
    const count = sizes[next++] as number;
    if (count === 0) {
      lists.push(empty);
      continue;
    }
    const list = new Array<string>(count);
    for (let index = 0; index < count; index++) list[index] = text.slice(offset, (offset += sizes[next++] as number));
    lists.push(list);
  }
  return lists;
}
