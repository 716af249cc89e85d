import type { Change, Changes } from '../../api/changes';
import type { Part } from '../../core/changes/parts';
import { stampOf } from '../../core/changes/text/snapshot';
import { refuse } from '../../core/storage/errors';
import { toOutcome } from '../changes/outcomes';
import type { Workspace } from '../folders/workspace';
import { uriOfLocation } from '../platform/uris';
import { partsOfWorkspaceEdit } from '../refactorings/workspaceEdits';
import type { Previews } from '../review/previews';
import { toParts } from './toParts';

export function createChangesApi(workspace: Workspace, previews: Previews): Changes {
  const { engine } = workspace.changes;
  return {
    perform: async (change, { signal } = {}) =>
      toOutcome(await engine.perform(() => toParts(workspace, change), { signal })),
    async preview(change) {
      const { name, parts, problems } = await toParts(workspace, change);
      if (problems.length > 0) refuse(problems.map(({ message }) => message).join(' '));
      return (
        (await previews.show(name, () => Promise.resolve({ name, parts }))) ?? refuse('The preview was cancelled.')
      );
    },
    get pending() {
      return previews.pending;
    },
    undo: async () => toOutcome(await engine.reverse('undo')),
    redo: async () => toOutcome(await engine.reverse('redo')),
    fromWorkspaceEdit: async (edit, name) => ({
      kind: 'composite',
      name,
      children: (await partsOfWorkspaceEdit(workspace, edit)).map(toChange),
    }),
  };
}

function toChange(part: Part): Change {
  switch (part.kind) {
    case 'text':
      return {
        kind: 'text',
        uri: uriOfLocation(part.location),
        edit: { kind: 'multi' },
        ...part.steps[0],
        stamp: part.base && stampOf(part.base.text),
      };
    case 'create':
      return { kind: 'create', uri: uriOfLocation(part.location), contents: part.contents };
    case 'delete':
      return { kind: 'delete', uri: uriOfLocation(part.location) };
    case 'move':
      return { kind: 'move', from: uriOfLocation(part.from), to: uriOfLocation(part.to) };
    default:
      throw new Error(`A workspace edit has no ${part.kind} part.`);
  }
}
