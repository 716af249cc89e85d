import * as vscode from 'vscode';
import { usableLocation } from '../../../core/folders/operations/fileOperations';
import { refuse } from '../../../core/storage/errors';
import { mountName, mountOf, spliceFolders } from '../../folders/mounts';
import { log } from '../../platform/log';
import { uriOfLocation } from '../../platform/uris';
import { chosenResource, confirm, type Command, type CommandContext } from './context';
import { goToFile } from './goToFile';

export const viewCommands: Record<string, Command> = {
  goToFile,

  refresh: ({ workspace }) => workspace.refresh(),

  getStarted: async () => vscode.commands.executeCommand('workbench.action.openWalkthrough', 'refold.refold#start'),

  showLog: () => Promise.resolve(log().show()),

  showHidden: ({ view }) => view.showHidden(true),

  hideHidden: ({ view }) => view.showHidden(false),

  showMore: ({ view }, [folder]) => Promise.resolve(folder && view.data.showMore(folder)),

  async sortBy({ view }) {
    const orders = [
      { label: 'Name', order: 'name' },
      { label: 'Type', order: 'type' },
      { label: 'Date', detail: 'Newest first', order: 'date' },
      { label: 'Size', detail: 'Largest first', order: 'size' },
    ] as const;
    const items = orders.map((item) => ({
      ...item,
      description: item.order === view.sortOrder ? 'current' : undefined,
    }));
    const picked = await vscode.window.showQuickPick(items, { title: 'Sort Files By' });
    if (picked) await view.sortBy(picked.order);
  },

  async openToSide(context, targets) {
    const files = (await Promise.all(targets.map((uri) => context.workspace.get(uri)))).filter(({ folder }) => !folder);
    for (const [index, file] of files.entries()) {
      const viewColumn = index === 0 ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
      await vscode.commands.executeCommand('vscode.open', uriOfLocation(usableLocation(file)), {
        viewColumn,
        preview: false,
      });
    }
  },

  async revealInExplorer(context, targets) {
    const [real] = await realUris(context, targets);
    if (!real) return;
    if (vscode.workspace.getWorkspaceFolder(real)) return vscode.commands.executeCommand('revealInExplorer', real);
    if (!vscode.env.remoteName && real.scheme === 'file') return vscode.commands.executeCommand('revealFileInOS', real);
    refuse(
      `'${real.fsPath}' is outside the workspace, so the Explorer does not show it. Use Copy Path, or Mount in Explorer.`,
    );
  },

  copyPath: (context, targets) =>
    copyPaths(context, targets, (uri) => (uri.scheme === 'file' ? uri.fsPath : uri.toString(true))),

  copyRelativePath: (context, targets) =>
    copyPaths(context, targets, (uri) => vscode.workspace.asRelativePath(uri, false)),

  async mount(context, targets) {
    const found = await chosenResource(context, targets);
    if (!found) return;
    if (!found.folder) refuse(`'${found.member.name}' is a file. Only a folder can be mounted.`);
    const uri = found.project.uriOf(found.path);
    if (mountOf(uri)) return vscode.commands.executeCommand('revealInExplorer', mountOf(uri)?.uri);
    if (found.project.store.showsUnsavedText)
      refuse('refold.json has unsaved edits that this entry may depend on. Save it, then mount again.');
    const detail =
      'VS Code turns this window into a workspace with several folders. That reloads the window and restarts its extensions.';
    if (
      !vscode.workspace.workspaceFile &&
      !(await confirm(`Mount '${found.member.name}' and reload the window?`, detail, 'Mount and Reload'))
    )
      return;
    if (!(await spliceFolders(vscode.workspace.workspaceFolders?.length ?? 0, 0, { uri, name: mountName(uri) }))) {
      refuse('VS Code did not add the folder. Check that the workspace file can be written and has no unsaved edits.');
    }
  },

  async unmount(context, targets) {
    const found = await chosenResource(
      context,
      targets,
      ({ project, path }) => mountOf(project.uriOf(path)) !== undefined,
    );
    const mount = found && mountOf(found.project.uriOf(found.path));
    if (mount) await spliceFolders(mount.index, 1);
  },
};

async function realUris({ workspace }: CommandContext, targets: readonly vscode.Uri[]): Promise<vscode.Uri[]> {
  const locations = await Promise.all(targets.map((uri) => workspace.locationOf(uri)));
  return locations.flatMap((location) => (location === undefined ? [] : uriOfLocation(location)));
}

async function copyPaths(
  context: CommandContext,
  targets: readonly vscode.Uri[],
  spell: (uri: vscode.Uri) => string,
): Promise<void> {
  const uris = await realUris(context, targets);
  if (uris.length > 0) await vscode.env.clipboard.writeText(uris.map(spell).join('\n'));
}
