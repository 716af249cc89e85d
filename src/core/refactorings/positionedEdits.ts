import type { Draft, DraftText } from '../changes/draft/draft';
import { refusal } from '../changes/parts';
import { behindDisk, unsaved } from '../changes/problems';
import { isDirty } from '../changes/text/snapshot';
import { lineEndNear, Lines, sameLines, withLineEnds } from '../edits/lines';
import { inDocumentOrder, type Replacement } from '../edits/replacements';
import { jointStepOf } from '../edits/steps';
import { refuse } from '../storage/errors';
import { mapBounded } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import { creationOver } from './authoredChange';
import { indentationIn, indented, type Indentation, type SnippetPiece } from './snippets';

type Position = readonly [line: number, character: number];

export interface PositionedEdit {
  readonly kind: 'text';
  readonly location: string;
  readonly start: Position;
  readonly end: Position;
  readonly text: string;
  readonly category?: string;
  /** Set if a file's edits make sense only together, as those that move a line do. They get one tick. */
  readonly asOne?: boolean;
  /** Set for a snippet whose lines are to be indented as those around it. */
  readonly snippet?: { readonly pieces: readonly SnippetPiece[]; readonly indentation: Indentation };
  /** The text of the document that has this very name, if it is open. The edit was written for that, else for the disk's. */
  readonly documentText?: string;
}

/** Creates without `from`, deletes without `to`, and moves with both. */
export interface ResourceEdit {
  readonly kind: 'file';
  readonly from?: string;
  readonly to?: string;
  readonly contents?: Uint8Array;
  readonly overwrite?: boolean;
  readonly ignoreIfExists?: boolean;
  readonly ignoreIfNotExists?: boolean;
  readonly recursive?: boolean;
}

/**
 * Adds an edit as language servers give it. Between two file operations, all text edits of a file refer to one text.
 * Throws rather than leave any of it out.
 */
export async function addPositioned(draft: Draft, edits: readonly (PositionedEdit | ResourceEdit)[]): Promise<void> {
  const named = edits.flatMap((edit) => (edit.kind === 'text' ? edit.location : [edit.from, edit.to]));
  await draft.prefetch([...new Set(named)].flatMap((location) => (location === undefined ? [] : { location })));
  let pending = new Map<string, PositionedEdit[]>();
  for (const edit of edits) {
    if (edit.kind === 'text') {
      getOrCreate(pending, edit.location, () => []).push(edit);
      continue;
    }
    await addTextEdits(draft, pending);
    pending = new Map();
    await addResourceEdit(draft, edit);
  }
  await addTextEdits(draft, pending);
}

async function addResourceEdit(draft: Draft, edit: ResourceEdit): Promise<void> {
  const { from, to } = edit;
  const source = from === undefined ? undefined : await draft.find(from);
  if (to === undefined) {
    if (from === undefined || (edit.ignoreIfNotExists && !source)) return;
    if (!edit.recursive && source?.type === 'folder' && (await draft.namesIn(from)).length > 0)
      refuse(`It deletes '${from}', which is not empty, without its content.`);
    return void (await draft.add({ kind: 'delete', location: from }));
  }
  const destination = await draft.find(to);
  const taken = destination !== undefined && destination.location !== source?.location;
  if (taken && !edit.overwrite && edit.ignoreIfExists) return;
  if (from === undefined) {
    const part = { kind: 'create', location: to, contents: edit.contents ?? new Uint8Array() } as const;
    return void (await draft.add(edit.overwrite ? await creationOver(draft, part) : part));
  }
  if (taken && edit.overwrite) await draft.add({ kind: 'delete', location: to });
  await draft.add({ kind: 'move', from, to });
}

/** A file gets one part, under however many names its edits came. */
async function addTextEdits(draft: Draft, byName: ReadonlyMap<string, readonly PositionedEdit[]>): Promise<void> {
  const read = await mapBounded([...byName], async ([name, edits]) => {
    // VS Code's provider commands hand over all file operations first, so an edit may name a file by its old path.
    const location = await draft.followMoves(name);
    return { text: await draft.read(location), location, edits };
  });
  const byFile = new Map<object, typeof read>();
  for (const each of read) getOrCreate(byFile, each.text.identity, () => []).push(each);
  for (const names of byFile.values()) {
    const { text, location } = present(names[0]);
    const { snapshot } = text;
    const all = names.map(({ edits }) => edits);
    // Under its other names, a file with unsaved edits has its saved text, and so other places for the same edits.
    const forUnsaved = isDirty(snapshot) ? all.filter(([edit]) => edit?.documentText === snapshot.text) : [];
    const lists = forUnsaved.length > 0 ? forUnsaved : all;
    if (lists.every((edits) => fit(edits, text))) {
      const replacements = replacementsOf(lists, text.revision.text);
      await (lists[0]?.[0]?.asOne
        ? draft.add({ kind: 'text', location, base: text.revision, steps: [jointStepOf(replacements)] })
        : draft.edit({ ...text, location }, replacements));
    } else {
      const fault = isDirty(snapshot)
        ? unsaved(text.location, 'would be edited under another name')
        : behindDisk(text.location);
      await draft.add(refusal(location, fault));
    }
  }
}

/** Whether the lines that edits name are, in the text that they were written for, the same as in the draft. */
function fit(edits: readonly PositionedEdit[], { revision, snapshot }: DraftText): boolean {
  const written = edits[0]?.documentText ?? snapshot.file?.text;
  if (!revision.isOriginal || written === undefined || written === revision.text) return true;
  const [theirs, ours] = [new Lines(written), new Lines(revision.text)];
  const between = (lines: Lines, first: number, last: number): string =>
    lines.text.slice(lines.startOf(first), lines.endOf(last));
  return edits.every(({ start: [first], end: [last] }) =>
    sameLines(between(theirs, first, last), between(ours, first, last)),
  );
}

/** @param lists The edits that came under each name of one file. */
function replacementsOf(
  lists: readonly (readonly PositionedEdit[])[],
  text: string,
): (Replacement & { category?: string })[] {
  const lines = new Lines(text);
  let ownIndentation: Indentation | undefined;
  const seen = new Map<string, number>();
  return lists
    .flatMap((edits, list) =>
      edits.flatMap(({ start: from, end: to, text: given, category, snippet }) => {
        const [start, end] = [lines.offsetAt(...from), lines.offsetAt(...to)];
        const lineStart = text.slice(lines.startOf(from[0]), start);
        const inserted = snippet
          ? indented(snippet.pieces, lineStart, (ownIndentation ??= indentationIn(text, snippet.indentation)))
          : given;
        // Some servers name a place twice, once for each way to reach it. Only under one name can an insert be meant twice.
        const key = `${start} ${end} ${inserted}`;
        const isRepeat = start === end ? inserted === '' || (seen.get(key) ?? list) !== list : seen.has(key);
        if (isRepeat) return [];
        seen.set(key, list);
        return { start, end, text: withLineEnds(inserted, lineEndNear(lines, start)), category };
      }),
    )
    .sort(inDocumentOrder);
}
