import type * as vscode from 'vscode';
import { foldersFileVersion } from '../../core/folders/definition/names';
import { portableTarget } from '../../core/folders/definition/portableTarget';
import type { Entry } from '../../core/folders/definition/types';
import { usableLocation } from '../../core/folders/operations/fileOperations';
import type { Surroundings } from '../../core/folders/tree/layout';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import { walkFiles } from '../../core/folders/walk';
import { refuse } from '../../core/storage/errors';
import { forEachPaced } from '../../core/util/async';
import { present } from '../../core/util/collections';
import { filesThroughLens } from '../folders/lensedFolder';
import type { Workspace } from '../folders/workspace';
import { isRefoldUri, locationOfUri } from '../platform/uris';

/** The files in a selection of real or Refold files and folders. A real folder has those that it would show if it were flattened. */
export async function filesIn(workspace: Workspace, targets: readonly vscode.Uri[]): Promise<string[]> {
  const files: string[] = [];
  const walk = (folder: ShownFolder): Promise<void> =>
    walkFiles(folder, { file: (member) => files.push(present(member.location)) });
  for (const uri of targets) {
    const chosen = await filesThroughLens(workspace, uri);
    if (chosen) {
      await forEachPaced(chosen, ({ location }) => files.push(location));
      continue;
    }
    const found = isRefoldUri(uri) ? await workspace.get(uri) : undefined;
    if (found) {
      await (found.folder ? walk(found.folder) : files.push(usableLocation(found)));
      continue;
    }
    const location = locationOfUri(uri) ?? refuse(`'${uri.toString(true)}' names no file or folder.`);
    if ((await workspace.disk.stat(location)).type !== 'folder') files.push(location);
    else await walkRealFolder(workspace, location, {}, walk);
  }
  return files;
}

/** Shows a real folder flattened, without watching it, for as long as `visit` takes. */
export async function walkRealFolder(
  workspace: Workspace,
  location: string,
  { exclude, filesExclude }: Pick<Entry, 'exclude'> & Partial<Pick<Surroundings, 'filesExclude'>>,
  visit: (top: ShownFolder) => Promise<void>,
): Promise<void> {
  const { tree, surroundings } = await workspace.createUnwatchedTree(location);
  const target = portableTarget(location, { ...surroundings, tables: [] });
  await tree.define(
    {
      version: foldersFileVersion,
      entries: { [workspace.disk.paths.name(location) || 'root']: { target, flatten: true, exclude } },
    },
    { ...surroundings, filesExclude: filesExclude ?? surroundings.filesExclude },
  );
  await visit(tree.top).finally(() => tree.dispose());
}
