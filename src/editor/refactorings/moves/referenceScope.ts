import os from 'node:os';
import type { Move } from '../../../core/folders/deltas';
import { walkFiles } from '../../../core/folders/walk';
import type { ReferenceSearch } from '../../../core/references/search';
import type { Disk } from '../../../core/storage/disk';
import { foreignRootOf } from '../../../core/storage/foreignLocation';
import { RealFiles } from '../../../core/storage/identity';
import { exists } from '../../../core/storage/lookups';
import { forEachPaced, mapBounded } from '../../../core/util/async';
import { present } from '../../../core/util/collections';
import type { Workspace } from '../../folders/workspace';
import { walkRealFolder } from '../scope';

/** Installed packages and other systems' stores, which git may not be there to leave out. */
const exclude = ['node_modules/', 'bower_components/', 'site-packages/', '__pycache__/', '.svn/', '.hg/'];
const projectFiles = ['package.json', 'tsconfig.json', 'pyproject.toml', 'compile_commands.json', '.project'];

/**
 * The workspace's folders and what its entries link to, less what git ignores. `files.exclude` does not count: what it
 * hides from sight must still work. A file from elsewhere brings its own project.
 */
export async function referenceScope(
  workspace: Workspace,
  moves: readonly Move[],
  signal?: AbortSignal,
): ReturnType<ReferenceSearch['scopeOf']> {
  const { disk, projects } = workspace;
  const paths = disk.paths.exact;
  const local = workspace.reach.filter((location) => foreignRootOf(location) === undefined);
  const realFiles = new RealFiles(disk);
  const real = async (location: string): Promise<string> =>
    paths.key((await realFiles.of(location).catch(() => ({ location }))).location);
  const known = await mapBounded(local, real);
  const inFolders = new Set(await mapBounded(projects, ({ location }) => real(location)));
  const outside: Move[] = [];
  await forEachPaced(
    moves,
    (move) => paths.ancestors(move.from).some((folder) => inFolders.has(folder)) || outside.push(move),
  );
  const roots = paths.outermost([...known, ...(await projectsAround(disk, outside))]);

  const [files, skipped]: [string[], string[]] = [[], []];
  const add = async (location: string): Promise<void> => {
    const type = (await disk.statLink(location).catch(() => undefined))?.type;
    if (type === 'file') files.push(location);
    if (type !== 'folder') return;
    await walkRealFolder(workspace, location, { exclude, filesExclude: {} }, (top) =>
      walkFiles(top, {
        signal,
        file: (member) => files.push(present(member.location)),
        problem: (message) => skipped.push(message),
      }),
    );
  };
  for (const root of roots) await add(root);
  // What is moved counts even if it is ignored.
  const missed = new Set(moves.map(({ from }) => from));
  await forEachPaced(files, (file) => missed.delete(file), 256);
  await mapBounded([...missed], add);
  return { roots, files, skipped };
}

/** The repository or project that each source is in, else the folder that holds them and their destinations. */
async function projectsAround(disk: Disk, moves: readonly Move[]): Promise<string[]> {
  const paths = disk.paths.exact;
  const isModest = (folder: string): boolean =>
    ![os.homedir(), os.tmpdir()].some((wide) => paths.contains(folder, wide)) && paths.parent(folder) !== folder;
  const destinations = new Map(moves.map(({ from, to }) => [paths.parent(from), to]));
  const found = await mapBounded([...destinations], async ([folder, to]) => {
    const above = [folder, ...paths.ancestors(folder)].filter(isModest);
    const having = async (names: readonly string[]): Promise<string[]> => {
      const has = await Promise.all(
        above.map(async (each) =>
          (await Promise.all(names.map((name) => exists(disk, paths.child(each, name)).catch(() => false)))).includes(
            true,
          ),
        ),
      );
      return above.filter((_, index) => has[index]);
    };
    return (
      (await having(['.git']))[0] ??
      (await having(projectFiles)).at(-1) ??
      above.find((each) => paths.contains(each, to))
    );
  });
  return found.filter((folder) => folder !== undefined);
}
