import { foldName, type Paths } from '../../storage/paths';
import { mapBounded, pacer } from '../../util/async';
import { present } from '../../util/collections';
import type { JsonPath } from '../definition/names';
import type { Mark } from '../definition/types';
import type { Directory, Flattening } from './directory';
import { entriesIn, type EntryLayout, type Layout } from './layout';
import type { LiveTree } from './liveTree';
import { hides, marksOf, type MarkTable } from './marks';
import type { Member, ShownPath } from './member';
import { ordinaryMember } from './treeChanges';

/**
 * A folder as the user sees it: what is on disk, with the entries laid over it. It is a view of the definition as it
 * was when the folder was looked up; look it up again after waiting for the user.
 */
export class ShownFolder {
  /**
   * @param owner The nearest entry at or above this folder; undefined for the top, which holds the top-level entries.
   * @param directory Undefined if no real folder stands behind this one.
   */
  constructor(
    private readonly shared: { readonly paths: Paths; readonly marks: MarkTable },
    readonly path: ShownPath,
    readonly layout: Layout | undefined,
    readonly owner?: EntryLayout,
    readonly directory?: Directory,
  ) {}

  /** Set if this folder is an entry itself. */
  get entry(): EntryLayout | undefined {
    return this.owner === this.layout ? this.owner : undefined;
  }

  /** Whether it can hold nothing but entries. */
  get virtual(): boolean {
    return this.owner?.settings.target === undefined;
  }

  /** Where its real members are, or would be. */
  get location(): string | undefined {
    const target = this.owner?.link?.spec.target;
    return this.directory?.location ?? (target && this.paths.resolve(target, ...this.pathInOwner));
  }

  get flattening(): Flattening | undefined {
    return this.directory?.flat?.folder;
  }

  /** Where the folders file has, or would have, this folder's settings. */
  get jsonPath(): JsonPath {
    return this.layout?.jsonPath ?? [...(this.owner?.jsonPath ?? []), 'folders', this.pathInOwner.join('/')];
  }

  get pathInOwner(): ShownPath {
    return this.path.slice(this.owner?.path.length);
  }

  /** Why the target of this folder's entry cannot be shown. */
  get targetProblem(): string | undefined {
    return this.owner && targetProblemOf(this.owner);
  }

  get problems(): string[] {
    if (this.entry && this.targetProblem) return [this.targetProblem];
    return this.directory && this.tree ? this.tree.problemsOf(this.directory) : [];
  }

  /** Whether listing it needs no reading. */
  get loaded(): boolean {
    return !this.directory || this.tree?.isLoaded(this.directory) === true;
  }

  private get paths(): Paths {
    return this.shared.paths;
  }

  private get tree(): LiveTree | undefined {
    return this.owner?.link?.tree;
  }

  private get ignoreCase(): boolean {
    return this.tree?.ignoreCase ?? this.paths.ignoreCase;
  }

  /** A member's own marks, and those of the folders that it is in. */
  marksOf(member: Member): Mark[] {
    return this.shared.marks.size === 0 ? [] : marksOf(this.shared.marks, [...this.path, member.name], member);
  }

  /** In no particular order. Leaves out what is marked hidden inside this folder, unless asked for it. */
  async members(withHidden = false): Promise<Member[]> {
    const { marks } = this.shared;
    const all = await this.allMembers();
    if (withHidden || marks.size === 0) return all;
    return all.filter((member) => !hides(marksOf(marks, [...this.path, member.name], member, this.path.length)));
  }

  private async allMembers(): Promise<Member[]> {
    await this.load();
    if (pacer.due) await pacer.rest();
    const defined = await this.definedMembers();
    const real = await this.realMembers();
    if (defined.length === 0) return real;
    const hidden = new Set(defined.map(({ name }) => this.key(name)));
    return defined.concat(real.filter(({ name }) => !hidden.has(this.key(name))));
  }

  async member(name: string): Promise<Member | undefined> {
    const entry = this.entryNamed(name);
    if (entry) return entryMember(entry);
    await this.load();
    return this.realMember(name) ?? this.scaffold(name);
  }

  /** Reads a folder that is not flattened again, for a caller that cannot wait for the watch to report. */
  async reread(): Promise<void> {
    if (!this.directory || this.flattening || !this.loaded) return;
    this.tree?.touch(this.directory);
    await this.tree?.flush();
  }

  entryNamed(name: string): EntryLayout | undefined {
    const entries = this.layout?.entries;
    if (!entries || entries.has(name) || !this.ignoreCase) return entries?.get(name);
    return [...entries].find(([each]) => this.key(each) === this.key(name))?.[1];
  }

  /** The member must be a folder that `members` or `member` gave. */
  open({ name, kind }: Member): ShownFolder {
    const path = [...this.path, name];
    const entry = kind === 'entry' ? this.entryNamed(name) : undefined;
    if (entry) return new ShownFolder(this.shared, path, entry, entry, entry.link?.tree?.root);
    const directory = this.flattening ? undefined : this.directory?.subdirectories.get(name);
    return new ShownFolder(this.shared, path, this.layout?.subfolders.get(name), this.owner, directory);
  }

  private async load(): Promise<void> {
    if (this.directory) await this.tree?.load(this.directory);
  }

  private async definedMembers(): Promise<Member[]> {
    if (!this.layout) return [];
    const entries = await mapBounded([...this.layout.entries.values()], entryMember);
    const names = [...this.layout.subfolders.keys()].filter((name) => !this.entryNamed(name) && !this.realMember(name));
    return [...entries, ...names.flatMap((name) => this.scaffold(name) ?? [])];
  }

  /** A subfolder that holds entries shows even when it is missing, filtered out or flattened away. */
  private scaffold(name: string): Member | undefined {
    const subfolder = this.layout?.subfolders.get(name);
    if (!subfolder || entriesIn(subfolder).length === 0) return undefined;
    const { location } = this;
    return { name, type: 'folder', kind: 'ordinary', location: location && this.paths.child(location, name) };
  }

  private async realMembers(): Promise<Member[]> {
    const { directory, paths } = this;
    if (!directory || this.flattening) return this.flattening?.names.files() ?? [];
    return [
      ...[...directory.subdirectories.keys()].map((name) => ordinaryMember(paths, directory.location, name, 'folder')),
      ...directory.files.map((name) => ordinaryMember(paths, directory.location, name, 'file')),
    ];
  }

  private realMember(name: string): Member | undefined {
    const { directory, paths, ignoreCase } = this;
    if (!directory || this.flattening) return this.flattening?.names.get(name);
    const file = directory.fileNamed(name, ignoreCase);
    if (file !== undefined) return ordinaryMember(paths, directory.location, file, 'file');
    const folder = directory.subdirectoryNamed(name, ignoreCase);
    return folder && ordinaryMember(paths, directory.location, folder.name, 'folder');
  }

  private key(name: string): string {
    return this.ignoreCase ? foldName(name, true) : name;
  }
}

export function targetProblemOf(entry: EntryLayout): string | undefined {
  return entry.targetError?.message ?? entry.link?.target.problem;
}

async function entryMember({ path, link, settings }: EntryLayout): Promise<Member> {
  await link?.open();
  const type = link?.target.type ?? (settings.target === undefined ? undefined : settings.type) ?? 'folder';
  return { name: present(path.at(-1)), type, kind: 'entry', location: link?.spec.target };
}
