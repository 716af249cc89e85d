import * as vscode from 'vscode';
import { usableLocation } from '../../core/folders/operations/fileOperations';
import { hiddenMembers } from '../../core/folders/operations/hiddenMembers';
import { counted, listed } from '../../core/util/words';
import { deleteEntry } from '../workspace/entryOperations';
import { moveToTrash, trashExpected } from '../workspace/trash';
import type { Found } from '../workspace/workspace';
import { confirm, outermost, type Command, type CommandContext } from './context';

export const deleteCommands: Record<string, Command> = {
  delete: (context, targets) => remove(context, targets, trashExpected()),
  deletePermanently: (context, targets) => remove(context, targets, false),
  removeEntry: (context, targets) => remove(context, targets, trashExpected()),
};

async function remove(context: CommandContext, targets: vscode.Uri[], toTrash: boolean): Promise<void> {
  const { workspace } = context;
  const all = await Promise.all(outermost(targets).map((uri) => workspace.get(uri)));
  const entries = all.filter(({ entry }) => entry);
  const real = all.filter(({ entry }) => !entry);
  if (all.length === 0) return;
  const locations = [...new Set(real.map(usableLocation))];
  const what = all.length === 1 ? `'${all[0]?.member.name}'` : `these ${all.length} items`;
  const details = [
    ...(real.length > 0 ? await diskDetails(context, real, locations, toTrash) : []),
    ...(entries.length > 0 ? [entryDetail(entries)] : []),
  ];
  const answer =
    real.length === 0
      ? confirm(`Remove ${what} from Refold?`, details.join('\n\n'), 'Remove')
      : confirm(`Delete ${what} from disk?`, details.join('\n\n'), toTrash ? 'Move to Trash' : 'Delete Permanently');
  if (!(await answer)) return;

  try {
    const left: string[] = [];
    for (const location of locations) if (!toTrash || !(await moveToTrash(location))) left.push(location);
    const question = 'The trash did not take these. Delete them permanently?';
    if (toTrash && left.length > 0 && !(await confirm(question, listed(left), 'Delete Permanently'))) return;
    for (const location of left) await workspace.disk.remove(location, true);
  } finally {
    await workspace.sync(locations);
  }
  for (const { project, entry } of entries) if (entry) await deleteEntry(project, entry);
}

async function diskDetails(
  { workspace }: CommandContext,
  real: Found[],
  locations: string[],
  toTrash: boolean,
): Promise<string[]> {
  const { disk } = workspace;
  const hidden = (await Promise.all(real.map((found) => hiddenMembers(disk, found)))).flat();
  const unsaved = vscode.workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && locations.some((each) => disk.paths.contains(each, uri.fsPath)),
  );
  return [
    listed(locations),
    ...(hidden.length > 0
      ? [`This also deletes ${counted(hidden.length, 'item')} that filters hide here:\n${listed(hidden, 5)}`]
      : []),
    ...(unsaved.length > 0 ? [`The unsaved edits of ${counted(unsaved.length, 'file')} stay in the editor.`] : []),
    toTrash ? 'You can restore from the trash.' : 'This cannot be undone.',
  ];
}

function entryDetail(entries: Found[]): string {
  if (entries.length === 1)
    return `Only the entry '${entries[0]?.path.join('/')}' is removed from refold.json. The files that it shows stay on disk.`;
  return `Only these entries are removed from refold.json. The files that they show stay on disk.\n${listed(entries.map(({ path }) => path.join('/')))}`;
}
