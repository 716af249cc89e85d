import type { DiskEntry } from './disk';

/** The members of a folder by type, less pipes, sockets and devices. Plain data, so that a worker can send it. */
export interface FolderNames {
  readonly files: readonly string[];
  readonly folders: readonly string[];
  readonly links: readonly string[];
}

export function namesByType(entries: readonly DiskEntry[]): FolderNames {
  const [files, folders, links]: [string[], string[], string[]] = [[], [], []];
  for (const entry of entries)
    (entry.isFile() ? files : entry.isDirectory() ? folders : entry.isSymbolicLink() ? links : []).push(entry.name);
  return { files, folders, links };
}

export function hasMember({ files, folders, links }: FolderNames, name: string): boolean {
  return files.includes(name) || folders.includes(name) || links.includes(name);
}
