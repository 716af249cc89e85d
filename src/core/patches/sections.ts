// A patch is bytes. Unless said otherwise, the strings here hold one byte in each character, as Latin-1 does.

export interface PatchLine {
  readonly sign: ' ' | '+' | '-';
  /** With its line end, if it has one. */
  readonly text: string;
}

export interface Hunk {
  /** Where it says that it starts in the old file and in the new one, from 0. */
  readonly oldLine: number;
  readonly newLine: number;
  readonly lines: readonly PatchLine[];
}

/** Something in a patch that cannot be applied to any file. */
export interface Flaw {
  /** Text for the user: the cause and the next step. */
  readonly reason: string;
  /** As the patch has them. */
  readonly lines?: readonly string[];
}

export interface BinaryHunk {
  readonly kind: 'literal' | 'delta';
  /** Once inflated. */
  readonly size: number;
  readonly lines: readonly string[];
}

/** What a header says of the file before or after. */
export interface Side {
  /** Undefined for `/dev/null`. Git's prefixes are gone; other leading folders may still have to go. */
  readonly name?: string;
  readonly absent?: boolean;
  readonly mode?: number;
  /** Of git's blob, perhaps abbreviated. */
  readonly hash?: string;
  /** What makes this side out of the other. */
  readonly binary?: BinaryHunk;
}

/** What a patch says about one file. */
export interface Section {
  readonly before: Side;
  readonly after: Side;
  /** `uncopy` is a copy reversed: the old file goes, if its hunks turn it into the new one. */
  readonly transfer?: 'move' | 'copy' | 'uncopy';
  /** Whether its names start at the top of a repository, as those of git and svn do. */
  readonly rooted?: boolean;
  /** Further names that the file may go by. */
  readonly aliases?: readonly string[];
  readonly hunks: readonly Hunk[];
  readonly isBinary?: boolean;
  readonly brokenHunks?: readonly Flaw[];
  /** Why none of it can be applied. */
  readonly flaw?: Flaw;
}

export interface Patch {
  /** In the order to apply them. */
  readonly commits: readonly (readonly Section[])[];
  /** Whether it came as text, so that its bytes are UTF-8 only by our choice. */
  readonly isText: boolean;
  readonly notes: readonly string[];
}

export const [linkMode, submoduleMode] = [0o120000, 0o160000];

/** Whether a section is about a link itself, and not the file that it leads to. Mercurial names no mode for that. */
export function isAboutLink({ before, hunks }: Section, target: string | undefined): boolean {
  if (target === undefined) return false;
  if (before.mode !== undefined) return before.mode === linkMode;
  const first = hunks[0]?.lines.find(({ sign }) => sign !== '+');
  return first?.text === byteStringOf(Buffer.from(target));
}

export function signedLinesOf({ lines }: Hunk): string[] {
  return lines.map(({ sign, text }) => sign + text);
}

export function bytesOf(byteString: string): Buffer {
  return Buffer.from(byteString, 'latin1');
}

export function byteStringOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('latin1');
}

/** For showing. Bytes that are no UTF-8 are taken for Latin-1. */
export function readable(byteString: string): string {
  const text = bytesOf(byteString).toString();
  return text.includes('\ufffd') ? byteString : text;
}
