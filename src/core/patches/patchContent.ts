import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Draft, DraftText } from '../changes/draft/draft';
import { sameBytes } from '../changes/operations';
import { ProblemError } from '../changes/problems';
import { decoding, patching } from '../changes/text/encodings';
import { isDirty } from '../changes/text/snapshot';
import type { Replacement } from '../edits/replacements';
import { eachOf, paced, type Work } from '../util/async';
import { present } from '../util/collections';
import { fitHunks, type Fit, type LineEdit } from './fitHunks';
import { GitLines } from './lineIndex';
import { bytesOf, byteStringOf, type Hunk, type PatchLine } from './sections';

/** What a file's hunks come to. Its misfits and repeats are among the hunks given. */
export interface Patched extends Omit<Fit, 'edits'> {
  /** Edits of the text, which can be ticked one by one; or all bytes, where no edit gives them. */
  readonly change: { readonly base: DraftText; readonly replacements: Replacement[] } | { readonly bytes: Uint8Array };
  readonly leavesNothing: boolean;
}

const [bom, bomBytes] = ['\ufeff', '\xef\xbb\xbf'];

/**
 * Fits hunks to a file's bytes, as git does. Where the bytes are not what the patch speaks of, it fits them to the text:
 * if there are unsaved edits, if the patch is text and the file is not UTF-8, or if more of them fit that way.
 */
export async function patchContent(
  draft: Draft,
  location: string,
  hunks: readonly Hunk[],
  isText: boolean,
): Promise<Patched> {
  const base = await draft.read(location).catch(ifNoText);
  const onBytes = async (): Promise<Patched> => paced(patchingBytes(await draft.readBytes(location), hunks, base));
  if (!base) return onBytes();
  const onText = (): Promise<Patched> => paced(patchingText(base, hunks, isText));
  if (isDirty(base.snapshot)) return onText();
  const [first, second] = isText && codecOf(base) !== 'utf8' ? [onText, onBytes] : [onBytes, onText];
  const patched = await first();
  if (patched.misfits.every(({ cause }) => cause === 'applied')) return patched;
  const other = await second();
  const faults = ({ misfits }: Patched): number =>
    misfits.reduce((sum, { cause }) => sum + (cause === 'applied' ? 1 : 2), 0);
  return faults(other) < faults(patched) ? other : patched;
}

/** Undefined unless all hunks fit. */
export function* bytesAfterHunks(bytes: Uint8Array, hunks: readonly Hunk[]): Work<Uint8Array | undefined> {
  const { change, misfits } = yield* patchingBytes(bytes, hunks, undefined);
  return misfits.length === 0 && 'bytes' in change ? change.bytes : undefined;
}

function ifNoText(error: unknown): undefined {
  if (error instanceof ProblemError && error.kind === 'invalid') return undefined;
  throw error;
}

function codecOf({ snapshot }: DraftText): string {
  return present(snapshot.file).encoding.replace('utf8bom', 'utf8');
}

function decode(byteString: string, codec: string): string {
  return codec === 'utf8'
    ? bytesOf(byteString).toString()
    : iconv.decode(bytesOf(byteString), codec, { stripBOM: false });
}

function* patchingBytes(bytes: Uint8Array, hunks: readonly Hunk[], base: DraftText | undefined): Work<Patched> {
  const lines = yield* GitLines.of(byteStringOf(bytes));
  const { edits, misfits, repeats } = yield* fitHunks(lines, hunks);
  const after = yield* spliced(bytes, lines, edits);
  const replacements = base && (yield* asEditsOfText(base, edits, bytes, after));
  const change = base && replacements ? { base, replacements } : { bytes: after };
  return { change, misfits, repeats, leavesNothing: after.length === 0 };
}

function* spliced(bytes: Uint8Array, lines: GitLines, edits: readonly LineEdit[]): Work<Uint8Array> {
  const growthOf = ({ start, end, text }: LineEdit): number => text.length - lines.startOf(end) + lines.startOf(start);
  const after = Buffer.alloc(edits.reduce((sum, edit) => sum + growthOf(edit), bytes.length));
  const portion = 1024 * 1024;
  let [kept, filled] = [0, 0];
  for (const { start, end, text } of edits) {
    after.set(bytes.subarray(kept, lines.startOf(start)), filled);
    filled += lines.startOf(start) - kept;
    for (let at = 0; at < text.length; at += portion) {
      filled += after.write(text.slice(at, at + portion), filled, 'latin1');
      yield;
    }
    kept = lines.startOf(end);
  }
  after.set(bytes.subarray(kept), filled);
  return after;
}

/** Undefined unless editing the text gives exactly the bytes wanted. */
function* asEditsOfText(
  base: DraftText,
  edits: readonly LineEdit[],
  before: Uint8Array,
  after: Uint8Array,
): Work<Replacement[] | undefined> {
  if (edits.length === 0) return [];
  const { encoding, bomLength, lossy } = present(base.snapshot.file);
  const codec = codecOf(base);
  if (!sameBytes(before.subarray(0, bomLength), after.subarray(0, bomLength))) return undefined;
  if (bomLength === 0 && byteStringOf(after.subarray(0, 3)) === bomBytes) return undefined;
  const lines = yield* GitLines.of(base.revision.text);
  const replacements = yield* inOffsets(lines, edits, (text, line) =>
    decode(line === 0 ? text.slice(bomLength) : text, codec),
  );
  if (encoding === 'utf8' && !lossy && isUtf8(after)) return replacements;
  const file = yield* decoding(before, encoding);
  if (file?.text !== lines.text) return undefined;
  try {
    return sameBytes(yield* patching(file, replacements, base.location), after) ? replacements : undefined;
  } catch (error) {
    return ifNoText(error);
  }
}

function* patchingText(base: DraftText, hunks: readonly Hunk[], isText: boolean): Work<Patched> {
  let isUnicode = true;
  for (const { lines } of isText ? [] : hunks) {
    yield* eachOf(lines, ({ text }) => (isUnicode &&= isUtf8(bytesOf(text))));
    yield;
  }
  const codec = isUnicode || codecOf(base).startsWith('utf') ? 'utf8' : codecOf(base);
  const originals = new Map<Hunk, Hunk>();
  const beyondText: Hunk[] = [];
  for (const hunk of hunks) {
    const decoded = yield* decodedHunk(hunk, codec);
    if (decoded) originals.set(decoded, hunk);
    else beyondText.push(hunk);
    yield;
  }
  const lines = yield* GitLines.of(base.revision.text);
  const { edits, misfits, repeats } = yield* fitHunks(lines, [...originals.keys()]);
  const replacements = yield* inOffsets(lines, edits, (text) => text);
  const growth = replacements.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
  return {
    change: { base, replacements },
    misfits: [
      ...beyondText.map((hunk) => ({ hunk, cause: 'other' as const })),
      ...misfits.map(({ hunk, cause }) => ({ hunk: present(originals.get(hunk)), cause })),
    ],
    repeats: repeats.map((hunk) => present(originals.get(hunk))),
    leavesNothing: lines.text.length + growth === 0,
  };
}

/** Undefined if text cannot do what it does: add bytes that are not valid, or add or remove a byte order mark. */
function* decodedHunk(hunk: Hunk, codec: string): Work<Hunk | undefined> {
  const firsts =
    hunk.oldLine > 0 ? [] : ['+', '-'].flatMap((other) => hunk.lines.find(({ sign }) => sign !== other) ?? []);
  if (new Set(firsts.map(({ text }) => text.startsWith(bomBytes))).size > 1) return undefined;
  const lines: PatchLine[] = [];
  let isValid = true;
  yield* eachOf(hunk.lines, (line) => {
    const text = decode(line.text, codec);
    if (line.sign === '+' && text.includes('\ufffd') && !isUtf8(bytesOf(line.text))) isValid = false;
    lines.push({ sign: line.sign, text: firsts.includes(line) && text.startsWith(bom) ? text.slice(1) : text });
  });
  return isValid ? { ...hunk, lines } : undefined;
}

function* inOffsets(
  lines: GitLines,
  edits: readonly LineEdit[],
  textOf: (text: string, line: number) => string,
): Work<Replacement[]> {
  const replacements: Replacement[] = [];
  yield* eachOf(edits, ({ start, end, text }) =>
    replacements.push({ start: lines.startOf(start), end: lines.startOf(end), text: textOf(text, start) }),
  );
  return replacements;
}
