import * as vscode from 'vscode';
import { EditorExcludes, type ExcludeSetting } from '../../core/folders/filters/editorExcludes';
import { Coalescer } from '../../core/util/async';
import type { Workspace } from '../folders/workspace';
import { logError } from '../platform/log';
import { urisOfTab } from '../platform/tabs';
import { isAtOrBelow, locationOfUri, pathOf } from '../platform/uris';
import type { FoldersView } from './foldersView';

/** Makes the view follow the active editor as the Explorer does, while it is open. */
export function followEditor(workspace: Workspace, view: FoldersView): vscode.Disposable[] {
  let last: string | undefined;
  const follow = async (): Promise<void> => {
    const file = activeFile();
    const location = file && locationOfUri(file);
    if (!view.visible || location === last) return;
    last = location;
    if (!file || location === undefined || !(await isFollowed(workspace, file, location))) return;
    const aliases = await workspace.aliasesOf(location, 'on the way');
    await view.follow(nearestFirst(aliases, view.selectedUris), () => last === location);
  };
  const coalescer = new Coalescer(() => void follow().catch(logError), 50);
  const { tabGroups } = vscode.window;
  coalescer.request();
  return [
    coalescer,
    tabGroups.onDidChangeTabs(() => coalescer.request()),
    tabGroups.onDidChangeTabGroups(() => coalescer.request()),
    view.onDidOpen((byUser) => {
      // A command that opens the view has a row of its own to show.
      const file = byUser ? undefined : activeFile();
      last = file && locationOfUri(file);
      coalescer.request();
    }),
  ];
}

function activeFile(): vscode.Uri | undefined {
  const { activeTab } = vscode.window.tabGroups.activeTabGroup;
  return activeTab && urisOfTab(activeTab)[0];
}

/** `focusNoScroll` counts as off: an extension can select a row only by scrolling to it. */
async function isFollowed(workspace: Workspace, file: vscode.Uri, location: string): Promise<boolean> {
  const settings = vscode.workspace.getConfiguration('explorer', file);
  if (settings.get('autoReveal') !== true) return false;
  const { disk } = workspace;
  const { paths } = disk;
  const root = workspace.projectAround(location)?.location;
  const excludes = new EditorExcludes({ ...settings.get<ExcludeSetting>('autoRevealExclude') }, [], paths.ignoreCase);
  const names = root === undefined ? [] : (paths.below(root, location) ?? []);
  const siblings = names.length > 0 ? await disk.readDirectory(paths.parent(location)).catch(() => []) : [];
  return names.every((name, depth) => {
    const folder = depth < names.length - 1;
    const others = folder ? [] : siblings.filter((each) => each.name !== name);
    const candidates = [{ name }, ...others].map((each) => ({ name: each.name, folder, symlink: false }));
    const prefix = names.slice(0, depth).map((each) => `${each}/`);
    return excludes.apply(candidates, prefix.join('')).some((each) => each.name === name);
  });
}

/** A file may show in several entries. That in which the user last was comes first. */
function nearestFirst(aliases: readonly vscode.Uri[], selected: readonly vscode.Uri[]): vscode.Uri[] {
  const entries = selected.map((uri) => uri.with({ path: `/${pathOf(uri)[0]}` }));
  const isNear = (alias: vscode.Uri): number => Number(entries.some((entry) => isAtOrBelow(alias, entry)));
  return aliases.toSorted((a, b) => isNear(b) - isNear(a));
}
