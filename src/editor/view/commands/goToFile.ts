import * as vscode from 'vscode';
import { firstInOrder } from '../../../core/folders/sorting';
import type { Member } from '../../../core/folders/tree/member';
import { walkFiles } from '../../../core/folders/walk';
import { forEachPaced } from '../../../core/util/async';
import { byCodeUnits } from '../../../core/util/collections';
import { counted } from '../../../core/util/words';
import { readyForPicker } from '../../platform/pickers';
import { uriOfLocation } from '../../platform/uris';
import { chosenResource, type Command } from './context';

/** A quick pick with 100,000 items freezes the window, so it is given only the best matches. */
const mostItems = 300;

interface FileItem extends vscode.QuickPickItem {
  readonly location: string;
}

export const goToFile: Command = async (context, targets) => {
  const found = await chosenResource(context, targets);
  if (!found) return;
  const folder = found.folder ?? found.parent;
  await readyForPicker();
  const picker = vscode.window.createQuickPick<FileItem>();
  const closed = new AbortController();
  const files: Member[] = [];
  const update = async (): Promise<void> => {
    const { value } = picker;
    const best = await bestMatches(files, value);
    if (value !== picker.value || closed.signal.aborted) return;
    picker.items = best.map(({ name, location = '' }) => ({
      label: name,
      description: vscode.workspace.asRelativePath(context.workspace.disk.paths.parent(location)),
      alwaysShow: true,
      location,
    }));
  };
  picker.title = `Go to File in '${folder.path.at(-1)}'`;
  picker.busy = true;
  picker.onDidChangeValue(() => void update());
  picker.onDidAccept(() => {
    const [item] = picker.selectedItems;
    if (!item) return;
    picker.hide();
    void vscode.commands.executeCommand('vscode.open', uriOfLocation(item.location));
  });
  picker.onDidHide(() => {
    closed.abort();
    picker.dispose();
  });
  picker.show();
  await walkFiles(folder, { file: (member) => files.push(member), signal: closed.signal });
  if (closed.signal.aborted) return;
  picker.busy = false;
  picker.placeholder = `Search ${counted(files.length, 'file')} by name`;
  await update();
};

/** Names that start with the query come first, then those that hold it, then those that hold its letters in order. */
async function bestMatches(files: readonly Member[], query: string): Promise<Member[]> {
  const wanted = query.toLowerCase().replaceAll(' ', '');
  const matches: { member: Member; rank: number }[] = [];
  await forEachPaced(files, (member) => {
    const name = member.name.toLowerCase().replaceAll(' ', '');
    const rank = name.startsWith(wanted) ? 0 : name.includes(wanted) ? 1 : holdsInOrder(name, wanted) ? 2 : undefined;
    if (rank !== undefined) matches.push({ member, rank });
  });
  const best = await firstInOrder(
    matches,
    mostItems,
    (a, b) => a.rank - b.rank || byCodeUnits(a.member.name, b.member.name),
  );
  return best.map(({ member }) => member);
}

function holdsInOrder(name: string, letters: string): boolean {
  let from = 0;
  for (const letter of letters) if ((from = name.indexOf(letter, from) + 1) === 0) return false;
  return true;
}
