/** The matches in one text, in its order. They do not overlap. */
export interface Matches {
  /** For each match: its start and end, and then those of each group, or -1 twice for one that took no part. */
  readonly spans: Int32Array;
  /** The names of the groups. */
  readonly names: readonly string[];
  /** Of a structural search: the starts and ends of the strings that run over several lines. */
  readonly strings?: readonly number[];
  /** Of a structural search: how many more matches lie inside these. */
  readonly nested?: number;
}

/** Gives the matches in a text, `most` at most; or, as a string, why files like this one cannot be searched. */
export type Matcher = (text: string, location: string, most: number) => Matches | string | Promise<Matches | string>;

export function countOf({ spans, names }: Matches): number {
  return spans.length / (2 * names.length + 2);
}

export function firstOf(matches: Matches, count: number): Matches {
  return { ...matches, spans: matches.spans.subarray(0, count * (2 * matches.names.length + 2)) };
}

/** @param group 0 is the whole match. */
export function spanOf({ spans, names }: Matches, match: number, group = 0): [start: number, end: number] | undefined {
  const at = 2 * (match * (names.length + 1) + group);
  const [start, end] = [spans[at] as number, spans[at + 1] as number];
  return start < 0 ? undefined : [start, end];
}
