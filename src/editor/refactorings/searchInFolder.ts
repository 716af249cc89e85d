import * as vscode from 'vscode';
import { entriesIn } from '../../core/folders/tree/layout';
import { ifMissing, refuse } from '../../core/storage/errors';
import { mapBounded } from '../../core/util/async';
import { chosenResource, realLocationsBelow, type Command } from '../view/commands/context';
import { filesIn } from './scope';

/** Search starts a process for each path that it is given. */
const mostPaths = 100;

/** VS Code's Search cannot look into a Refold folder, so it is pointed at the real files. */
export const searchInFolder: Command = async (context, targets) => {
  const found = await chosenResource(context, targets);
  if (!found) return;
  const uris = targets.length > 0 ? targets : [found.project.uriOf(found.path)];
  const { disk } = context.workspace;
  const { paths } = disk;
  const { files } = await filesIn(context.workspace, uris, true);
  if (files.length === 0) refuse(`'${found.member.name}' shows no files to search in.`);
  const exact = new Set(files).size <= mostPaths;
  const locations = exact ? [...new Set(files)] : await realLocationsBelow(context, uris);

  const { directory, layout } = found.folder ?? {};
  const filters = [
    ...(directory?.rules.filters ?? []),
    ...(layout ? entriesIn(layout) : []).flatMap(({ link }) => link?.spec.filters ?? []),
  ];
  const patterns = await mapBounded(paths.outermost(locations), async (location) =>
    patternFor(paths.withSlashes(location), exact || (await disk.stat(location).catch(ifMissing))?.type === 'file'),
  );
  await vscode.commands.executeCommand('workbench.action.findInFiles', {
    filesToInclude: patterns.join(', '),
    filesToExclude: '',
    // The files named are those that show; one that Search would ignore must still be found.
    useExcludeSettingsAndIgnoreFiles: !exact && found.folder?.owner?.link?.spec.showIgnored !== true,
    showIncludesExcludes: true,
    triggerSearch: true,
  });
  if (!exact && filters.length > 0) {
    void vscode.window.showInformationMessage(
      `'${found.member.name}' has too many files to name one by one, so Search looks at its real folders, without its filters. Replace in Folder honours them.`,
    );
  }
};

function patternFor(path: string, isFile: boolean): string {
  // Search has no way to escape these that also survives its splitting of the list.
  const glob = path.replace(/[,*[\]{}\\]|\s$/g, '?');
  // It runs in the part of a path before the first glob, which must be a folder.
  return isFile && !glob.includes('?') ? glob.replace(/[^/]+$/, '{$&}') : glob;
}
