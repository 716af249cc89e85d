import * as vscode from 'vscode';
import { usableLocation } from '../../../core/folders/operations/fileOperations';
import { refuse } from '../../../core/storage/errors';
import { present } from '../../../core/util/collections';
import { log } from '../../platform/log';
import { pickOne } from '../../platform/pickers';
import { uriOfLocation } from '../../platform/uris';
import { type Command, type CommandContext } from './context';
import { goToFile } from './goToFile';

export const viewCommands: Record<string, Command> = {
  goToFile,

  refresh: ({ workspace }) => workspace.refresh(),

  getStarted: async () => vscode.commands.executeCommand('workbench.action.openWalkthrough', 'refold.refold#start'),

  async openManual() {
    const { extensionUri } = present(vscode.extensions.getExtension('refold.refold'));
    await vscode.commands.executeCommand(
      'markdown.showPreview',
      vscode.Uri.joinPath(extensionUri, 'dist/manual/index.md'),
    );
  },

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
    const picked = await pickOne(items, { title: 'Sort Files By' });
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
