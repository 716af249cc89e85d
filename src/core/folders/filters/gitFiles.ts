import type { Disk } from '../../storage/disk';

/**
 * In a work tree or a submodule, `.git` is a file that says where the repository is. Each work tree has an index in a
 * folder of its `own`, and all have the exclude file in `common`.
 */
export async function gitFoldersOf(disk: Disk, root: string): Promise<{ own: string; common: string }> {
  const dotGit = disk.paths.child(root, '.git');
  const pointer = /^gitdir: (.+)/.exec(await readGitText(disk, dotGit))?.[1];
  if (pointer === undefined) return { own: dotGit, common: dotGit };
  const own = disk.paths.resolve(root, pointer);
  return { own, common: disk.paths.resolve(own, (await readGitText(disk, disk.paths.child(own, 'commondir'))).trim()) };
}

/** As in git, a file that cannot be read is empty. */
export async function readGitText(disk: Disk, location: string): Promise<string> {
  try {
    return (await disk.stat(location)).type === 'file' ? new TextDecoder().decode(await disk.readFile(location)) : '';
  } catch {
    return '';
  }
}
