/**
 * A text that can be read in parts, which a string is. One of another kind spells itself out only for `toString`, so
 * whoever needs just the surroundings of some edits takes this. Offsets are in UTF-16 and not negative.
 */
export interface Slices {
  readonly length: number;
  slice(start: number, end: number): string;
  toString(): string;
}
