import type { Candidate } from '../folders/filters/conditions';
import type { Disk, DiskEntry } from '../storage/disk';
import { messageOf } from '../storage/errors';
import { diskWidth, drain, mapBounded, pacer } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import { SearchRules, type Exclusion, type SearchSettings } from './searchRules';

export interface ListedFile {
  readonly location: string;
  /** From the folder that was chosen, with slashes. */
  readonly way: string;
}

/** The files that a search looks at, before its own globs. */
export class Listing {
  readonly files: ListedFile[] = [];
  /** Only the outermost of what a setting leaves out. */
  readonly leftOut: (ListedFile & { readonly why: Exclusion })[] = [];
  /** What could not be read or is marked, each with the reason. */
  readonly skipped: string[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly signal?: AbortSignal,
  ) {}

  /** @param mayFollow Whether a symbolic link may lead to a real location. */
  async addFolder(root: string, settings: SearchSettings, mayFollow: (real: string) => boolean): Promise<void> {
    const { disk } = this;
    const followed = new Set([await disk.realLocation(root)]);
    const inspect = async (folder: string, entry: DiskEntry): Promise<Candidate[]> => {
      const location = disk.paths.child(folder, entry.name);
      const stat = await disk.stat(location).catch(() => undefined);
      if (!stat || stat.type === 'other' || (stat.symlink && !settings.followSymlinks)) return [];
      const real = await disk.realLocation(location).catch(() => location);
      const isLoop =
        stat.type === 'folder' && stat.symlink && (followed.has(real) || disk.paths.contains(real, folder));
      followed.add(real);
      return isLoop || !mayFollow(real)
        ? []
        : [{ name: entry.name, folder: stat.type === 'folder', symlink: stat.symlink }];
    };
    const pending = [await SearchRules.startingAt(disk, root, settings)];
    await drain(pending, diskWidth, async (inherited) => {
      this.signal?.throwIfAborted();
      const { folder, prefix } = inherited;
      const entries = await disk
        .readDirectory(folder)
        .catch((error: unknown) => (this.skipped.push(messageOf(error)), []));
      if (pacer.due) await pacer.rest();
      const members: Candidate[] = [];
      const links = entries.filter((entry) => entry.isSymbolicLink());
      for (const entry of entries)
        if (entry.isFile() || entry.isDirectory())
          members.push({ name: entry.name, folder: entry.isDirectory(), symlink: false });
      if (links.length > 0) members.push(...(await mapBounded(links, (link) => inspect(folder, link))).flat());
      const rules = await inherited.entered(entries.map(({ name }) => name));
      for (const { name, folder: isFolder } of rules.sift(members, (each, why) => this.leaveOut(rules, each, why))) {
        if (isFolder) pending.push(rules.below(name));
        else this.files.push({ location: disk.paths.child(folder, name), way: prefix + name });
      }
    });
  }

  /** Adds those of some files below a folder that Search would look at there. */
  async addBelow(root: string, files: readonly ListedFile[], settings: SearchSettings): Promise<void> {
    const { disk } = this;
    const byFolder = new Map<string, Map<string, ListedFile>>();
    const wanted = new Set<string>();
    for (const file of files) {
      if (pacer.due) await pacer.rest();
      const folder = disk.paths.parent(file.location);
      if (!byFolder.has(folder)) for (const each of [folder, ...disk.paths.ancestors(folder)]) wanted.add(each);
      getOrCreate(byFolder, folder, () => new Map()).set(disk.paths.name(file.location), file);
    }
    const pending = [await SearchRules.startingAt(disk, root, settings)];
    await drain(pending, diskWidth, async (inherited) => {
      this.signal?.throwIfAborted();
      const { folder } = inherited;
      const own = byFolder.get(folder);
      const names = (await disk.readDirectory(folder).catch(() => [])).map(({ name }) => name);
      const rules = await inherited.entered(names);
      const members = names.map((name) => ({
        name,
        folder: wanted.has(disk.paths.child(folder, name)),
        symlink: false,
      }));
      const isShown = (name: string): boolean => own?.has(name) === true || wanted.has(disk.paths.child(folder, name));
      for (const { name, folder: isFolder } of rules.sift(
        members,
        (each, why) => isShown(each) && this.leaveOut(rules, each, why),
      )) {
        if (isFolder) pending.push(rules.below(name));
        else if (own?.has(name)) this.files.push(present(own.get(name)));
      }
    });
  }

  private leaveOut({ folder, prefix }: SearchRules, name: string, why: Exclusion): void {
    if (name !== '.git') this.leftOut.push({ location: this.disk.paths.child(folder, name), way: prefix + name, why });
  }
}
