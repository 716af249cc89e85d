import { acrossLineEnds, forEditor, sameLines } from '../../edits/lines';
import { applyReplacements, difference, growthOf, type Replacement } from '../../edits/replacements';
import { paced } from '../../util/async';
import { present } from '../../util/collections';
import { sameBytes, type DocumentState, type Operation } from '../operations';
import { unsaved } from '../problems';
import { encodeFile, patching } from '../text/encodings';
import { closedSnapshot, isDirty } from '../text/snapshot';
import type { EditedText } from './content';

/** Replacements for a text as they will be made: an editor with unsaved edits gives new lines its own line end. */
export function asWritten(
  { revision, editorLineEnd }: EditedText,
  replacements: readonly Replacement[],
): readonly Replacement[] {
  return editorLineEnd === undefined ? replacements : forEditor(replacements, revision.original, editorLineEnd);
}

/**
 * The same for the text that the file has now. That is another only in the copy of a file with unsaved edits, which
 * starts from the bytes on disk but is to end with the edited text.
 */
export function forSnapshot(edited: EditedText, replacements: readonly Replacement[]): readonly Replacement[] {
  const [{ original }, { text }] = [edited.revision, edited.snapshot];
  const written = asWritten(edited, replacements);
  return sameLines(original, text)
    ? acrossLineEnds(written, original, text)
    : difference(text, applyReplacements(original, written));
}

/** The bytes that the edits leave, or that saving them would, with every other byte kept. */
export function bytesAfter(edited: EditedText, location: string): Promise<Uint8Array> {
  const { snapshot, revision } = edited;
  const file = present(snapshot.file);
  const onDisk = forSnapshot({ ...edited, snapshot: closedSnapshot(file) }, revision.replacements);
  return paced(patching(file, onDisk, location));
}

/**
 * What the edits must keep for undo, if they can be told to be a plain write that cannot fail without making it: of whole
 * characters, in a file of valid UTF-8. Zero if they change nothing.
 */
export function plainWriteSize({ snapshot, revision, saveMode }: EditedText): number | undefined {
  const { file, slices: text } = snapshot;
  if (!file?.encoding.startsWith('utf8') || file.lossy || isDirty(snapshot) || saveMode === 'leaveDirty')
    return undefined;
  const { originalSlices: original, replacements } = revision;
  const isInPair = (offset: number): boolean => (text.slice(offset, offset + 1).charCodeAt(0) & 0xfc00) === 0xdc00;
  if (
    original !== text ||
    replacements.some((each) => isInPair(each.start) || isInPair(each.end) || !each.text.isWellFormed())
  )
    return undefined;
  const changes = replacements.some((each) => each.text !== text.slice(each.start, each.end));
  return changes ? replacements.reduce((sum, each) => sum + growthOf(each), 2 * file.bytes.length) : 0;
}

/**
 * A file without unsaved edits is patched on disk even while it is open, and its editor then reloads. Saving it from
 * the editor would rewrite its line ends and invalid bytes, and let formatters change what was never previewed.
 */
export async function textOperation(edited: EditedText, location: string): Promise<Operation | undefined> {
  const { snapshot, revision, saveMode } = edited;
  const { file } = snapshot;
  const dirty = isDirty(snapshot);
  if (file && !dirty && saveMode !== 'leaveDirty') {
    const after = await bytesAfter(edited, location);
    return sameBytes(after, file.bytes) ? undefined : { kind: 'write', location, before: file.bytes, after };
  }

  const replacements = forSnapshot(edited, revision.replacements);
  const text = applyReplacements(snapshot.text, replacements);
  const saves = file !== undefined && (saveMode === 'save' || saveMode === 'saveAsShown');
  if (text === snapshot.text && revision.text !== text && revision.original === text)
    throw unsaved(location, 'would get other line ends');
  if (text === snapshot.text && !saves) return undefined;
  // Text that the encoding cannot hold would become question marks at the next save.
  const inserted = replacements.map((each) => each.text).join('\n');
  if (file) encodeFile(inserted.toWellFormed(), file.encoding, location);
  const before: DocumentState = { text: snapshot.text, dirty, bytes: file?.bytes };
  const after: DocumentState = { text, dirty: !saves, bytes: file?.bytes };
  return { kind: 'edit', location, before, after, replacements, formatting: saveMode === 'save' };
}
