import type { Change, Changes } from '../../api/changes';
import { Draft } from '../../core/changes/draft/draft';
import type { PlannedPart } from '../../core/changes/draft/plannedPart';
import type { Author } from '../../core/changes/engine';
import { addAuthored } from '../../core/refactorings/authoredChange';
import { refuse } from '../../core/storage/errors';
import { stampOf } from '../../core/util/stamps';
import { toOutcome } from '../changes/outcomes';
import { Locator } from '../folders/locator';
import type { Workspace } from '../folders/workspace';
import { uriOfLocation } from '../platform/uris';
import { draftOfWorkspaceEdit } from '../refactorings/workspaceEdits';
import type { Compute } from '../review/computeProposal';
import type { Previews } from '../review/previews';
import { beginningOf } from '../review/recipe';
import { toParts } from './toParts';

export function createChangesApi(workspace: Workspace, previews: Previews): Changes {
  const { changes } = workspace;
  const { engine } = changes;
  return {
    async perform(change, { signal } = {}) {
      const author: Author = async (draft) => {
        const { parts, ...rest } = await toParts(new Locator(workspace, draft), change);
        return addAuthored(draft, parts, signal).then(() => rest);
      };
      return toOutcome(await engine.perform(author, { signal }));
    },
    async preview(change) {
      const whole = await Draft.open(changes);
      const { name, parts, problems } = await toParts(new Locator(workspace, whole), change);
      if (problems.length > 0) refuse(problems.map(({ message }) => message).join(' '));
      const compute: Compute = (signal) => addAuthored(whole, parts, signal).then(() => ({ name, draft: whole }));
      const beginning = beginningOf(parts.length, (count) => async (signal) => {
        const draft = await Draft.open(changes);
        return addAuthored(draft, parts.slice(0, count), signal).then(() => ({ name, draft }));
      });
      return (await previews.show(name, compute, { beginning })) ?? refuse('The preview was cancelled.');
    },
    get pending() {
      return previews.pending;
    },
    undo: async () => toOutcome(await engine.reverse('undo')),
    redo: async () => toOutcome(await engine.reverse('redo')),
    fromWorkspaceEdit: async (edit, name) => ({
      kind: 'composite',
      name,
      children: (await draftOfWorkspaceEdit(workspace, edit)).parts.map(toChange),
    }),
  };
}

function toChange({ part }: PlannedPart): Change {
  switch (part.kind) {
    case 'text':
      return {
        kind: 'text',
        uri: uriOfLocation(part.location),
        edit: { kind: 'multi' },
        ...part.steps[0],
        stamp: stampOf(part.base.text),
      };
    case 'create':
      return { kind: 'create', uri: uriOfLocation(part.location), contents: part.contents };
    case 'write':
      return { kind: 'create', uri: uriOfLocation(part.location), contents: part.bytes, overwrite: true };
    case 'refused':
      return refuse(part.reason);
    case 'delete':
      return { kind: 'delete', uri: uriOfLocation(part.location) };
    case 'move':
      return { kind: 'move', from: uriOfLocation(part.from), to: uriOfLocation(part.to) };
    default:
      throw new Error(`A workspace edit has no ${part.kind} part.`);
  }
}
