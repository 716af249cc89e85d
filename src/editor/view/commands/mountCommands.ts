import * as vscode from 'vscode';
import type { ShownFolder } from '../../../core/folders/tree/shownFolder';
import { refuse } from '../../../core/storage/errors';
import { mountName, mountOf, spliceFolders } from '../../folders/mounts';
import { showError } from '../../platform/log';
import { chosenResource, confirm, type Command } from './context';

const aboutIcons =
  "In the Explorer, a name such as 'file.c (dir)' gets no icon. With refold.conflictNames set to beforeExtension, it is 'file (dir).c' and keeps its icon.";
const aboutReload =
  'VS Code turns this window into a workspace with several folders. That reloads the window and restarts its extensions.';

export const mountCommands: Record<string, Command> = {
  async mount(context, targets) {
    const found = await chosenResource(context, targets);
    if (!found) return;
    if (!found.folder) refuse(`'${found.member.name}' is a file. Only a folder can be mounted.`);
    const uri = found.project.uriOf(found.path);
    if (mountOf(uri)) return vscode.commands.executeCommand('revealInExplorer', mountOf(uri)?.uri);
    if (found.project.store.showsUnsavedText)
      refuse('refold.json has unsaved edits that this entry may depend on. Save it, then mount again.');
    const reloads = !vscode.workspace.workspaceFile;
    if (reloads && !(await mayReload(found.folder))) return;
    if (reloads) await found.project.personal.handOver();
    if (!(await spliceFolders(vscode.workspace.workspaceFolders?.length ?? 0, 0, { uri, name: mountName(uri) }))) {
      refuse('VS Code did not add the folder. Check that the workspace file can be written and has no unsaved edits.');
    }
    if (!reloads && losesIcons(found.folder)) offerIcons().catch(showError);
  },

  async unmount(context, targets) {
    const found = await chosenResource(
      context,
      targets,
      ({ project, path }) => mountOf(project.uriOf(path)) !== undefined,
      { whenNone: 'No Refold folder is mounted.' },
    );
    const mount = found && mountOf(found.project.uriOf(found.path));
    if (mount) await spliceFolders(mount.index, 1);
  },
};

function losesIcons({ directory }: ShownFolder): boolean {
  const isFlat = directory !== undefined && directory.rules.levels !== Infinity;
  return isFlat && vscode.workspace.getConfiguration('refold').get('conflictNames') === 'suffix';
}

async function mayReload(folder: ShownFolder): Promise<boolean> {
  const [plain, withIcons] = ['Mount and Reload', 'Change the Setting Too'];
  const question = `Mount '${folder.path.at(-1)}' and reload the window?`;
  const answer = await (losesIcons(folder)
    ? confirm(question, `${aboutReload}\n\n${aboutIcons}`, plain, withIcons)
    : confirm(question, aboutReload, plain));
  if (answer === withIcons) await keepIcons();
  return answer !== undefined;
}

async function offerIcons(): Promise<void> {
  if (await vscode.window.showInformationMessage(aboutIcons, 'Change the Setting')) await keepIcons();
}

async function keepIcons(): Promise<void> {
  const settings = vscode.workspace.getConfiguration('refold');
  await settings.update('conflictNames', 'beforeExtension', vscode.ConfigurationTarget.Global);
}
