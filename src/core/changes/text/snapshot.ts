import { createHash } from 'node:crypto';
import { sameLines } from '../../edits/lines';
import { limits, megabytes } from '../../limits';
import type { Disk, Stat } from '../../storage/disk';
import { isUntitled, type Editors, type OpenDocument } from '../editors';
import { sameBytes } from '../operations';
import { missing } from '../problems';
import { ProblemError } from '../parts';
import { decodeFile, type DecodedFile } from './encodings';

/** A file's text at one moment: the editor's where it is open, else that on disk. */
export interface TextSnapshot {
  readonly text: string;
  readonly document: OpenDocument | undefined;
  /** Undefined for an untitled document. */
  readonly file: DecodedFile | undefined;
}

export interface World {
  readonly disk: Disk;
  readonly editors: Editors;
}

/**
 * Throws for a folder, a binary file or one past the size limit.
 * @param location With its links resolved.
 */
export async function readSnapshot({ disk, editors }: World, location: string, known?: Stat): Promise<TextSnapshot> {
  if (isUntitled(location)) {
    const document = editors.documentAt(location);
    if (!document) throw missing(location);
    return { text: document.text, document, file: undefined };
  }
  const { type, size } = known ?? (await disk.stat(location));
  if (type !== 'file') throw new ProblemError('invalid', `'${location}' is not a file, so it has no text.`, location);
  if (size > limits.textFileBytes) {
    throw new ProblemError(
      'tooLarge',
      `'${location}' is larger than the limit of ${megabytes(limits.textFileBytes)} for text. Leave it out.`,
      location,
    );
  }
  return snapshotOfBytes({ disk, editors }, location, await disk.readFile(location));
}

export async function snapshotOfBytes({ editors }: World, location: string, bytes: Uint8Array): Promise<TextSnapshot> {
  const document = editors.documentAt(location);
  let file = decodeText(bytes, document?.encoding ?? editors.encodingFor(location), location);
  const guessed = file.lossy && !document ? await editors.guessEncoding(location) : undefined;
  if (guessed !== undefined) file = decodeText(bytes, guessed, location);
  return { text: document?.text ?? file.text, document, file };
}

/** Like `readSnapshot`, but first lets an editor that has fallen behind the disk catch up. */
export async function readCurrentSnapshot(world: World, location: string, known?: Stat): Promise<TextSnapshot> {
  const snapshot = await readSnapshot(world, location, known);
  if (!isBehindDisk(snapshot)) return snapshot;
  await world.editors.reload([location]);
  return readSnapshot(world, location);
}

export function decodeText(bytes: Uint8Array, encoding: string, location: string): DecodedFile {
  const file = decodeFile(bytes, encoding);
  if (!file)
    throw new ProblemError(
      'invalid',
      `'${location}' is a binary file, so its text cannot be edited. Leave it out.`,
      location,
    );
  return file;
}

export function closedSnapshot(file: DecodedFile): TextSnapshot {
  return { text: file.text, document: undefined, file };
}

export function isDirty({ document, file }: TextSnapshot): boolean {
  return file === undefined || document?.dirty === true;
}

/** Whether an editor without unsaved edits shows other text than the disk has. */
export function isBehindDisk(snapshot: TextSnapshot): boolean {
  return !isDirty(snapshot) && !sameLines(snapshot.text, snapshot.file?.text ?? '');
}

/** Whether edits for one fit the other. Opening, closing, saving or touching a file changes nothing in this. */
export function sameContent(a: TextSnapshot, b: TextSnapshot): boolean {
  return sameLines(a.text, b.text) && (isDirty(a) || isDirty(b) || sameBytes(a.file?.bytes, b.file?.bytes));
}

export function stampOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}
