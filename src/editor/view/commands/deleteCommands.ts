import type * as vscode from 'vscode';
import { Draft } from '../../../core/changes/draft/draft';
import { contentStamp } from '../../../core/changes/draft/items';
import { deleteAsAgreed } from '../../../core/folders/operations/deleting';
import { deletion, usableLocation } from '../../../core/folders/operations/fileOperations';
import { hiddenMembers } from '../../../core/folders/operations/hiddenMembers';
import { present } from '../../../core/util/collections';
import { counted, listed } from '../../../core/util/words';
import { withCancel } from '../../changes/outcomes';
import { deleteEntry } from '../../folders/entryOperations';
import type { Found } from '../../folders/workspace';
import { trashExpected } from '../../platform/trash';
import { confirm, outermost, type Command, type CommandContext } from './context';

export const deleteCommands: Record<string, Command> = {
  delete: (context, targets) => remove(context, targets, true),
  deletePermanently: (context, targets) => remove(context, targets, false),
  removeEntry: (context, targets) => remove(context, targets, true),
};

async function remove(context: CommandContext, targets: vscode.Uri[], trash: boolean): Promise<void> {
  const all = await Promise.all(outermost(targets).map((uri) => context.workspace.get(uri)));
  if (all.length === 0) return;
  const entries = all.filter(({ entry }) => entry);
  const real = all.filter(({ entry }) => !entry);
  const what = all.length === 1 ? `'${all[0]?.member.name}'` : `these ${all.length} items`;
  const entryDetails = entries.length > 0 ? [entryDetail(entries)] : [];
  const narrowed = real
    .filter(({ project, path, folder }) => folder?.flattening && context.view.data.lensOn(project.uriOf(path)).narrow)
    .map(({ member }) => `The list of '${member.name}' is narrowed, but the whole folder goes.`);
  const agreed =
    real.length > 0
      ? deleteOnDisk(context, real, what, [...narrowed, ...entryDetails], trash)
      : confirm(`Remove ${what} from Refold?`, entryDetails.join(), 'Remove');
  if (await agreed) for (const { project, entry } of entries) if (entry) await deleteEntry(project, entry);
}

/** False if the user says no. */
async function deleteOnDisk(
  { workspace }: CommandContext,
  real: Found[],
  what: string,
  moreDetails: string[],
  trash: boolean,
): Promise<boolean> {
  const { changes, disk } = workspace;
  const locations = disk.paths.outermost(real.map(usableLocation));
  const toTrash = trash && trashExpected();
  const parts = locations.map((location) => ({ ...deletion(location), trash: toTrash ? ('only' as const) : trash }));
  const draft = await Draft.open(changes);
  if (await withCancel(`Looking at ${what}`, (signal) => draft.addAll(parts, signal).then(() => signal.aborted)))
    return false;
  // Too large, or with a socket or an unreadable file in it.
  const problem = draft.parts.find((planned) => planned.problem)?.problem;
  const keepable = !problem;
  const hidden = (await Promise.all(real.map((found) => hiddenMembers(disk, found)))).flat();
  const { documents } = changes.editors;
  const unsaved = documents
    .unsaved()
    .map(({ uri }) => uri)
    .filter(await documents.through(draft.parts.map(({ location }) => location)));
  const undoing = problem
    ? `Refold cannot undo this. ${withoutAdvice(problem.message)}`
    : 'Undo Refactoring can bring it back.';
  const details = [
    listed(locations),
    ...(hidden.length > 0
      ? [`This also deletes ${counted(hidden.length, 'item')} that filters hide here:\n${listed(hidden, 5)}`]
      : []),
    ...(unsaved.length > 0 ? [`The unsaved edits of ${counted(unsaved.length, 'file')} stay in the editor.`] : []),
    undoing,
    ...moreDetails,
  ];
  if (
    !(await confirm(
      `Delete ${what} from disk?`,
      details.join('\n\n'),
      toTrash ? 'Move to Trash' : keepable ? 'Delete' : 'Delete Permanently',
    ))
  )
    return false;

  const name = `Delete ${locations.length === 1 ? disk.paths.name(present(locations[0])) : counted(locations.length, 'item')}`;
  const asSeen = keepable
    ? parts.map((part, index) => ({ ...part, stamp: contentStamp(present(draft.parts[index]?.items)) }))
    : parts;
  return deleteAsAgreed(disk, asSeen, {
    perform: (own) =>
      keepable
        ? withCancel(name, (signal) => changes.engine.perform({ name, parts: own }, { signal }))
        : changes.engine.performUnrecorded({ name, parts: own }),
    evenIfChanged: (changed) =>
      confirm(`Delete ${what} anyway?`, `This has changed on disk since you were asked:\n${listed(changed)}`, 'Delete'),
    withoutTrash: (location) =>
      confirm(
        `Delete ${what} permanently?`,
        `${location}\ncould not be moved to the trash, which its disk may lack.\n\n${undoing}`,
        'Delete Permanently',
      ),
  });
}

/** A problem's last sentence says what to do instead, which here the user need not. */
function withoutAdvice(message: string): string {
  return message.replace(/(?<=\.) [^.]*\.$/, '');
}

function entryDetail(entries: Found[]): string {
  if (entries.length === 1)
    return `Only the entry '${entries[0]?.path.join('/')}' is removed. The files that it shows stay on disk.`;
  return `Only these entries are removed. The files that they show stay on disk.\n${listed(entries.map(({ path }) => path.join('/')))}`;
}
