import type * as vscode from 'vscode';
import { groupsByName, groupsByState, groupsByType, theRest, type Group } from '../../core/folders/lenses/groups';
import { identicalSets } from '../../core/folders/lenses/identical';
import { narrowingOf } from '../../core/folders/lenses/narrowing';
import type { Directory, Flattening } from '../../core/folders/tree/directory';
import { FloatingFile } from '../../core/folders/tree/floatingFile';
import type { Member } from '../../core/folders/tree/member';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import { limits, megabytes } from '../../core/limits';
import { refuse } from '../../core/storage/errors';
import { forEachPaced } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { counted } from '../../core/util/words';
import { isPartial, lensOf, queryOf, type Lens } from './lens';
import type { Workspace } from './workspace';

/** What shows at one level of a lens: the folder itself, a group or a set. */
export interface Level {
  /** All files at or below it. */
  readonly files: readonly FloatingFile[];
  readonly groups: readonly Group[];
  /** What it holds beside the groups. */
  readonly members: readonly Member[];
  readonly note?: string;
}

/** A flattened folder through lenses, as it was when first asked. */
export class LensedFolder {
  private readonly levels = new Map<string, Promise<Level>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly folder: ShownFolder,
    private readonly withHidden = false,
  ) {}

  levelAt(lens: Lens): Promise<Level> {
    return getOrCreate(this.levels, queryOf(lens), () => this.workOut(lens));
  }

  /** The lens on one of the groups that show at a level. */
  static into(lens: Lens, { key }: Group): Lens {
    return lens.group === undefined ? { ...lens, group: key } : { ...lens, set: key };
  }

  private get flattening(): Flattening {
    return this.folder.flattening ?? refuse(`'${this.folder.path.join('/')}' is not flattened. Flatten it first.`);
  }

  private async workOut(lens: Lens): Promise<Level> {
    const { narrow, by, group, set } = lens;
    if (by === undefined) return this.narrowed(narrow);
    if (group === undefined) {
      const { files, members } = await this.levelAt({ narrow });
      const groups = await this.grouped(files, by);
      return { files, groups, members: narrow ? [] : members.filter(({ kind }) => kind !== 'floating') };
    }
    const above = await this.levelAt(set === undefined ? { narrow, by } : { narrow, by, group });
    const files = above.groups.find(({ key }) => key === (set ?? group))?.files ?? [];
    const areNamesakes = by === 'name' && group !== theRest && set === undefined;
    return areNamesakes ? this.compared(files) : { files, groups: [], members: files };
  }

  private async narrowed(text: string | undefined): Promise<Level> {
    const { root } = this.flattening;
    const members = await this.folder.members(this.withHidden);
    const keeps = narrowingOf(text ?? '');
    const files: FloatingFile[] = [];
    await forEachPaced(members, (member) => member instanceof FloatingFile && keeps(member) && files.push(member), 256);
    const note = text && files.length === 0 && !root.disposed ? 'No file matches.' : undefined;
    return { files, groups: [], members: text ? files : members, note };
  }

  private async grouped(files: readonly FloatingFile[], by: NonNullable<Lens['by']>): Promise<Group[]> {
    const { root, names } = this.flattening;
    if (by !== 'git') return by === 'type' ? groupsByType(files) : groupsByName(files, names);
    const { git, disk } = this.workspace;
    const inRepository = (await git.repositoryOf(root.location)) !== undefined;
    const realFolders = new Map<string, string>();
    const nested: string[] = [];
    const visit = ({ location, realLocation, gitIgnore, parent }: Directory): void => {
      realFolders.set(location, realLocation);
      if (parent && gitIgnore?.repository !== parent.gitIgnore?.repository) nested.push(location);
    };
    await forEachPaced(root.subtree(), visit, 256);
    // VS Code does not open every repository inside another by itself.
    for (const location of nested) await git.repositoryOf(location);
    const stateOf = ({ source: { location }, realName }: FloatingFile): string | undefined => {
      const status = git.statusOf(disk.paths.child(realFolders.get(location) ?? location, realName));
      // Git has dropped it from the index, and it is still on disk.
      return status === 'deleted' ? 'new' : status;
    };
    const unchanged = this.folder.owner?.link?.spec.showIgnored ? 'Unchanged or ignored' : 'Unchanged';
    return groupsByState(
      files,
      stateOf,
      inRepository ? unchanged : nested.length > 0 ? 'Unchanged or not in git' : 'Not in git',
    );
  }

  private async compared(files: readonly FloatingFile[]): Promise<Level> {
    const { sets, unknown } = await identicalSets(this.workspace.disk, files);
    const inSets = new Set(sets.flatMap((each) => each.files));
    const note =
      unknown.length > 0
        ? `${counted(unknown.length, 'file')} not compared: unreadable, or over ${megabytes(limits.comparedBytes)}.`
        : undefined;
    return { files, groups: sets, members: files.filter((file) => !inSets.has(file)), note };
  }
}

/** The files that a narrowed list or a group has now. Undefined for any other URI. */
export async function filesThroughLens(
  workspace: Workspace,
  uri: vscode.Uri,
): Promise<readonly FloatingFile[] | undefined> {
  const lens = lensOf(uri);
  if (!isPartial(lens)) return undefined;
  if (lens.group !== undefined && !lens.by) refuse(`'${uri.toString(true)}' needs by=type, by=git or by=name.`);
  const { project, path } = await workspace.address(uri);
  return (await new LensedFolder(workspace, await project.tree.folder(path)).levelAt(lens)).files;
}
