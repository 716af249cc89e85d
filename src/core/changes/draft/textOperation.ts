import { acrossLineEnds, forEditor, sameLines } from '../../edits/lines';
import { applyReplacements, compose, difference, type Replacement } from '../../edits/replacements';
import { Steps } from '../../edits/steps';
import { sameBytes, type DocumentState, type Operation } from '../operations';
import { encodeFile, patchFile } from '../text/encodings';
import { isDirty, type TextSnapshot } from '../text/snapshot';
import type { SaveMode } from '../terms';
import type { TextPart } from '../parts';

/** All that a change does to one file's text. Immutable, so that a copy of the file can go on from it. */
export interface TextPlan {
  /** The text that the first part was written for. */
  readonly base: TextSnapshot;
  /** The file as it is now: the same lines, though it may have been opened, closed or saved since. */
  readonly current: TextSnapshot;
  /** The indexes of the parts that edit it. */
  readonly parts: readonly number[];
  readonly text: string;
  /** From the base to `text`. */
  readonly replacements: readonly Replacement[];
  readonly saveMode: SaveMode;
}

export function startTextPlan(current: TextSnapshot, base = current): TextPlan {
  return { base, current, parts: [], text: base.text, replacements: [], saveMode: 'keep' };
}

export function extendTextPlan(plan: TextPlan, part: TextPart, index: number): TextPlan {
  const { text, replacements } = new Steps(plan.text, part.steps).evaluate();
  return {
    ...plan,
    parts: [...plan.parts, index],
    text,
    replacements: compose(plan.replacements, plan.text, replacements),
    saveMode: part.saveMode ?? plan.saveMode,
  };
}

/** Replacements for a snapshot's text as they will be made: an editor gives new lines its own line end. */
export function asWritten(snapshot: TextSnapshot, replacements: readonly Replacement[]): readonly Replacement[] {
  return snapshot.document ? forEditor(replacements, snapshot.text, snapshot.document.lineEnd) : replacements;
}

/**
 * A file without unsaved edits is patched on disk even while it is open, and its editor then reloads. Saving it from
 * the editor would rewrite its line ends and invalid bytes, and let formatters change what was never previewed.
 */
export function operationOf(
  { base, current, replacements: planned, saveMode }: TextPlan,
  location: string,
): Operation | undefined {
  const replacements = asWritten(base, planned);
  const { file } = current;
  const dirty = isDirty(current);
  if (file && !dirty && saveMode !== 'leaveDirty') {
    // A copy of a file with unsaved edits starts from the bytes on disk, but is to end with the edited text.
    const onDisk = sameLines(base.text, file.text)
      ? acrossLineEnds(replacements, base.text, file.text)
      : difference(file.text, applyReplacements(base.text, replacements));
    const after = patchFile(file, onDisk, location);
    return sameBytes(after, file.bytes) ? undefined : { kind: 'write', location, before: file.bytes, after };
  }

  const inEditor = asWritten(current, acrossLineEnds(replacements, base.text, current.text));
  const text = applyReplacements(current.text, inEditor);
  const saves = file !== undefined && saveMode === 'save';
  if (text === current.text && !saves) return undefined;
  // Text that the encoding cannot hold would become question marks at the next save.
  if (file)
    encodeFile(
      inEditor
        .map((each) => each.text)
        .join('\n')
        .toWellFormed(),
      file.encoding,
      location,
    );
  const before: DocumentState = { text: current.text, dirty, bytes: file?.bytes };
  return { kind: 'edit', location, before, after: { text, dirty: !saves, bytes: file?.bytes }, replacements: inEditor };
}
