import * as vscode from 'vscode';
import type { ExcludeSetting } from '../../../core/folders/filters/editorExcludes';
import { usableLocation } from '../../../core/folders/operations/fileOperations';
import type { Link } from '../../../core/folders/tree/link';
import { unflattenedPath } from '../../../core/folders/tree/marks';
import type { Member } from '../../../core/folders/tree/member';
import type { ShownFolder } from '../../../core/folders/tree/shownFolder';
import { walkFiles } from '../../../core/folders/walk';
import { Listing, type ListedFile } from '../../../core/search/listing';
import type { Query } from '../../../core/search/query';
import type { SearchSettings } from '../../../core/search/searchRules';
import { refuse } from '../../../core/storage/errors';
import { getOrCreate, present } from '../../../core/util/collections';
import { FolderReader } from '../../../core/workers/folderReader';
import { filesThroughLens } from '../../folders/lensedFolder';
import type { Workspace } from '../../folders/workspace';
import { isRefoldUri, locationOfUri, uriOfLocation } from '../../platform/uris';

type Toggles = Pick<Query, 'useExcludeSettings' | 'includeDerived'>;

/** The files in a selection of real or Refold files and folders. A file that is named itself always counts. */
export async function listFiles(
  workspace: Workspace,
  targets: readonly vscode.Uri[],
  toggles: Toggles,
  signal?: AbortSignal,
): Promise<Listing> {
  const reader = new FolderReader(workspace.disk, workspace.pool, signal);
  const listing = new Listing(workspace.disk, reader, signal);
  try {
    for (const uri of targets) await addTarget(workspace, listing, uri, toggles, signal);
  } finally {
    reader.dispose();
  }
  listing.files.sort((a, b) => (a.location < b.location ? -1 : 1));
  return listing;
}

async function addTarget(
  workspace: Workspace,
  listing: Listing,
  uri: vscode.Uri,
  toggles: Toggles,
  signal?: AbortSignal,
): Promise<void> {
  const { disk } = workspace;
  const found = isRefoldUri(uri) ? await workspace.get(uri) : undefined;
  const chosen = await filesThroughLens(workspace, uri);
  if (found?.folder) return addShown(workspace, listing, found.folder, chosen && new Set(chosen), toggles, signal);
  const location = found
    ? usableLocation(found)
    : (locationOfUri(uri) ?? refuse(`'${uri.toString(true)}' names no file or folder.`));
  if ((await disk.stat(location)).type !== 'folder')
    return void listing.files.push({ location, way: disk.paths.name(location) });
  const { confinedTo } = await workspace.surroundingsOf(undefined, location);
  const mayFollow = (real: string): boolean => confinedTo?.some((root) => disk.paths.contains(root, real)) ?? true;
  await listing.addFolder(location, settingsAt(workspace, location, toggles.useExcludeSettings), mayFollow);
}

/** What a Refold folder shows, less what Search would leave out of its targets. An entry with `showIgnored` keeps all. */
async function addShown(
  workspace: Workspace,
  listing: Listing,
  top: ShownFolder,
  only: ReadonlySet<Member> | undefined,
  { useExcludeSettings, includeDerived }: Toggles,
  signal?: AbortSignal,
): Promise<void> {
  const byRoot = new Map<string | undefined, ListedFile[]>();
  const derived = new Set<string>();
  const rootOf = (link: Link | undefined): string | undefined =>
    !useExcludeSettings || !link || link.spec.showIgnored
      ? undefined
      : link === top.owner?.link
        ? top.directory?.location
        : link.spec.target;
  await walkFiles(top, {
    signal,
    problem: (message) => listing.skipped.push(message),
    file(member, parent) {
      if (only && !only.has(member)) return;
      const location = present(member.location);
      if (!includeDerived && parent.marksOf(member).includes('derived')) derived.add(location);
      const way = unflattenedPath([...parent.path, member.name], member)
        .slice(top.path.length)
        .join('/');
      getOrCreate(byRoot, member.kind === 'entry' ? undefined : rootOf(parent.owner?.link), () => []).push({
        location,
        way,
      });
    },
  });
  for (const [root, all] of byRoot) {
    // A file that is derived under one name is derived under all.
    const files = all.filter(({ location }) => !derived.has(location));
    if (root !== undefined) await listing.addBelow(root, files, settingsAt(workspace, root, true));
    else for (const file of files) listing.files.push(file);
  }
  for (const location of derived) listing.skipped.push(`'${location}' is marked as derived.`);
}

function settingsAt(workspace: Workspace, location: string, used: boolean): SearchSettings {
  const project = workspace.projectAround(location);
  const settings = vscode.workspace.getConfiguration(undefined, project?.folder ?? uriOfLocation(location));
  const excludes = (key: string): ExcludeSetting => (used ? { ...settings.get<ExcludeSetting>(key) } : {});
  return {
    workspaceFolder: project?.location,
    filesExclude: excludes('files.exclude'),
    searchExclude: excludes('search.exclude'),
    useIgnoreFiles: used && settings.get('search.useIgnoreFiles', true),
    useParentIgnoreFiles: settings.get('search.useParentIgnoreFiles', false),
    followSymlinks: settings.get('search.followSymlinks', true),
    useGlobalIgnoreFiles: settings.get('search.useGlobalIgnoreFiles', false),
    repositories: workspace.services.repositories,
  };
}
