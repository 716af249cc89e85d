import { locationsToRead, type Draft } from '../changes/draft/draft';
import { refusal, type FilePart, type TextPart } from '../changes/parts';
import { behindDisk, stale } from '../changes/problems';
import { encodeFile } from '../changes/text/encodings';
import { offsetsAcross, sameLines } from '../edits/lines';
import { Revision } from '../edits/revision';
import type { Edit, Step } from '../edits/types';
import { present } from '../util/collections';
import { stampOf } from '../util/stamps';

/** An edit as the API gives it. Its offsets refer to the file's buffer, which is the editor's text where it is open. */
export interface AuthoredEdit extends Pick<TextPart, 'kind' | 'location' | 'steps' | 'saveMode'> {
  readonly name?: string;
  /** Of the text that it was written for. */
  readonly stamp?: string;
}

export type AuthoredPart = AuthoredEdit | (FilePart & { readonly name?: string; readonly overwrite?: boolean });

/** Adds the parts of a change that another program has written. */
export async function addAuthored(draft: Draft, parts: readonly AuthoredPart[], signal?: AbortSignal): Promise<void> {
  await draft.prefetch(parts.flatMap(locationsToRead), signal);
  const inEditors = new WeakMap<Revision, Revision>();
  for (const part of parts) {
    if (signal?.aborted) return;
    if (part.kind === 'text') await addEdit(draft, part, inEditors);
    else await draft.add(part.kind === 'create' && part.overwrite ? await creationOver(draft, part) : part);
  }
}

/** A file that is there is written in place, as VS Code does, so that its mode and its links stay. */
export async function creationOver(draft: Draft, part: FilePart & { kind: 'create' }): Promise<FilePart> {
  const { location, contents } = part;
  const isFile = (await draft.find(location, true).catch(() => undefined))?.type === 'file';
  const encoding = draft.world.editors.encodingFor(location);
  return isFile
    ? {
        kind: 'write',
        location,
        bytes: typeof contents === 'string' ? encodeFile(contents, encoding, location) : contents,
      }
    : part;
}

/** @param inEditors For a text whose editor has evened out its line ends, that same text as the editor has it. */
async function addEdit(draft: Draft, edit: AuthoredEdit, inEditors: WeakMap<Revision, Revision>): Promise<void> {
  const { stamp, ...part } = edit;
  try {
    const { revision: base, snapshot, location } = await draft.read(part.location);
    const open = base.isOriginal && snapshot.document?.text !== base.text ? snapshot.document : undefined;
    const candidates = [inEditors.get(base) ?? (open && Revision.of(open.text)), base].filter(
      (each) => each !== undefined,
    );
    const meant = stamp === undefined ? present(candidates[0]) : candidates.find(({ text }) => stampOf(text) === stamp);
    if (!meant) throw stale(location);
    if (meant === base) return void (await draft.add({ ...part, base }));
    const [steps, result] = [carriedOver(part.steps, meant, base, location), meant.after(part.steps)];
    const { problem } = await draft.add({ ...part, base, steps });
    if (!problem) inEditors.set((await draft.read(location)).revision, result);
  } catch (error) {
    await draft.add(refusal(part.location, error));
  }
}

/** Steps for an editor's text as steps for the text on disk, which has the same lines with other line ends. */
function carriedOver(steps: readonly Step[], from: Revision, to: Revision, location: string): Step[] {
  return steps.map((step) => {
    if (!sameLines(from.text, to.text)) throw behindDisk(location);
    const across = offsetsAcross(from.text, to.text);
    const carry = (edit: Edit): Edit => {
      const { offset, length = 0, children } = edit as Edit & { length?: number };
      const range =
        offset === undefined ? {} : { offset: across(offset), length: across(offset + length) - across(offset) };
      return { ...edit, ...range, children: children?.map(carry) };
    };
    from = from.after([step]);
    const carried = { ...step, edit: carry(step.edit) };
    to = to.after([carried]);
    return carried;
  });
}
