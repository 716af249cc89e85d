import { sameLines } from '../../edits/lines';
import type { Slices } from '../../edits/slices';
import { limits, megabytes } from '../../limits';
import { onlyName, RealFiles, type RealFile } from '../../storage/identity';
import { paced } from '../../util/async';
import { isUntitled, type OpenDocument, type World } from '../editors';
import { invalid, missing, ProblemError } from '../problems';
import { decoding, type DecodedFile } from './encodings';

/** A file's text at one moment. */
export interface TextSnapshot {
  /** The editor's if it has unsaved edits, else that on disk: a saved file is the same whether or not it is open. */
  readonly text: string;
  /** The same text, as `DecodedFile` has it. */
  readonly slices: Slices;
  readonly document: OpenDocument | undefined;
  /** Undefined for an untitled document. */
  readonly file: DecodedFile | undefined;
}

/** Throws for a folder, a binary file or one past the size limit. */
export async function readSnapshot(world: World, location: string): Promise<TextSnapshot> {
  if (isUntitled(location)) {
    const document = world.editors.documentOf(onlyName(location));
    if (!document) throw missing(location);
    return snapshotWith(document.text, document, undefined);
  }
  const real = await new RealFiles(world.disk).of(location);
  if (!real.stat) throw missing(location);
  assertMayHoldText(real.location, real.stat.type, real.stat.size);
  return snapshotOf(world, real.location, await world.disk.readFile(real.location, real.stat.size), real);
}

/** Like `readSnapshot`, but first lets an editor that has fallen behind the disk catch up. */
export async function readCurrentSnapshot(world: World, location: string): Promise<TextSnapshot> {
  const snapshot = await readSnapshot(world, location);
  if (!isBehindDisk(snapshot)) return snapshot;
  await world.editors.reload([location]);
  return readSnapshot(world, location);
}

export function assertMayHoldText(location: string, type: string, size: number): void {
  if (type !== 'file') throw invalid(`'${location}' is not a file, so it has no text.`, location);
  if (size <= limits.textFileBytes) return;
  const message = `'${location}' is larger than the limit of ${megabytes(limits.textFileBytes)} for text. Leave it out.`;
  throw new ProblemError('tooLarge', message, location);
}

/**
 * Reads bytes in the encoding that the editor has, or would have, for them.
 * @param onDisk The file, if these are the bytes that it has now.
 * @param lazily See `decoding`.
 */
export async function snapshotOf(
  { editors }: World,
  location: string,
  bytes: Uint8Array,
  onDisk: RealFile | undefined,
  lazily = false,
): Promise<TextSnapshot> {
  const document = onDisk && editors.documentOf(onDisk);
  let file = await decodeText(bytes, document?.encoding ?? editors.encodingFor(location), location, lazily);
  const guessed = document || file.bomLength > 0 ? undefined : await editors.guessEncoding(location, bytes, !!onDisk);
  if (guessed !== undefined && guessed !== file.encoding) file = await decodeText(bytes, guessed, location);
  return snapshotWith(document?.dirty ? document.text : file.slices, document, file);
}

/** Bytes that go from one draft to the next are decoded once. */
const decoded = new WeakMap<Uint8Array, { encoding: string; file: DecodedFile }>();

async function decodeText(bytes: Uint8Array, encoding: string, location: string, lazily = false): Promise<DecodedFile> {
  const known = decoded.get(bytes);
  const file = known?.encoding === encoding ? known.file : await paced(decoding(bytes, encoding, lazily));
  if (!file) throw invalid(`'${location}' is a binary file, so its text cannot be edited. Leave it out.`, location);
  decoded.set(bytes, { encoding, file });
  return file;
}

export function closedSnapshot(file: DecodedFile): TextSnapshot {
  return snapshotWith(file.slices, undefined, file);
}

function snapshotWith(slices: Slices, document: OpenDocument | undefined, file: DecodedFile | undefined): TextSnapshot {
  return {
    get text() {
      return slices.toString();
    },
    slices,
    document,
    file,
  };
}

export function isDirty({ document, file }: TextSnapshot): boolean {
  return file === undefined || document?.dirty === true;
}

/** Whether an editor without unsaved edits shows other text than the disk has. */
function isBehindDisk({ document, text }: TextSnapshot): boolean {
  return document !== undefined && !sameLines(document.text, text);
}
