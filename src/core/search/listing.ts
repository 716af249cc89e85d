import type { Candidate } from '../folders/filters/conditions';
import type { Disk } from '../storage/disk';
import { messageOf } from '../storage/errors';
import type { FolderNames } from '../storage/folderNames';
import { foreignRootOf } from '../storage/foreignLocation';
import { diskWidth, drain, mapBounded, pacer } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import type { FolderReader } from '../workers/folderReader';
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
    private readonly reader: FolderReader,
    private readonly signal?: AbortSignal,
  ) {}

  /** @param mayFollow Whether a symbolic link may lead to a real location. */
  async addFolder(root: string, settings: SearchSettings, mayFollow: (real: string) => boolean): Promise<void> {
    const { disk } = this;
    const followed = new Set([await disk.realLocation(root)]);
    const inspect = async (folder: string, name: string): Promise<Candidate[]> => {
      const location = disk.paths.child(folder, name);
      const stat = await disk.stat(location).catch(() => undefined);
      if (!stat || stat.type === 'other' || (stat.symlink && !settings.followSymlinks)) return [];
      const real = await disk.realLocation(location).catch(() => location);
      const isLoop =
        stat.type === 'folder' && stat.symlink && (followed.has(real) || disk.paths.contains(real, folder));
      followed.add(real);
      return isLoop || !mayFollow(real) ? [] : [{ name, folder: stat.type === 'folder', symlink: stat.symlink }];
    };
    const pending = [await SearchRules.startingAt(disk, root, settings)];
    await drain(pending, this.widthAt(root), async (inherited) => {
      const { folder, prefix } = inherited;
      const { files, folders, links } = await this.read(folder);
      const linked = links.length > 0 ? await mapBounded(links, (link) => inspect(folder, link)) : [];
      const rules = await inherited.entered(files.concat(folders, links));
      if (pacer.due) await pacer.rest();
      const members = files
        .map((name): Candidate => ({ name, folder: false, symlink: false }))
        .concat(
          folders.map((name) => ({ name, folder: true, symlink: false })),
          linked.flat(),
        );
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
    await drain(pending, this.widthAt(root), async (inherited) => {
      const { folder } = inherited;
      const own = byFolder.get(folder);
      const found = await this.read(folder);
      const names = found.files.concat(found.folders, found.links);
      const rules = await inherited.entered(names);
      if (pacer.due) await pacer.rest();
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

  private widthAt(root: string): number {
    return foreignRootOf(root) === undefined ? this.reader.width : diskWidth;
  }

  private async read(folder: string): Promise<FolderNames> {
    this.signal?.throwIfAborted();
    return this.reader.read(folder).catch((error: unknown) => {
      this.signal?.throwIfAborted();
      this.skipped.push(messageOf(error));
      return { files: [], folders: [], links: [] };
    });
  }

  private leaveOut({ folder, prefix }: SearchRules, name: string, why: Exclusion): void {
    if (name !== '.git') this.leftOut.push({ location: this.disk.paths.child(folder, name), way: prefix + name, why });
  }
}
