import type * as vscode from 'vscode';
import type { Group } from '../../core/folders/lenses/groups';
import { narrowingOf } from '../../core/folders/lenses/narrowing';
import type { SortOrder } from '../../core/folders/sorting';
import type { Member, TreeDelta } from '../../core/folders/tree/member';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import { getOrCreate } from '../../core/util/collections';
import { queryOf, type Lens } from '../folders/lens';
import { LensedFolder, type Level } from '../folders/lensedFolder';
import { phantomsOf } from '../folders/phantoms';
import type { Project } from '../folders/project';
import type { Workspace } from '../folders/workspace';
import { Labels } from './labels';
import { FolderPages, pageSize } from './pages';
import { memberRow, type GroupRow, type MemberRow, type Row } from './rows';

/** What the view's settings say of a folder's rows. */
export interface Look {
  readonly order: SortOrder;
  readonly withHidden: boolean;
  /** Only for a flattened folder. */
  readonly lens: Lens;
}

/** The rows of one folder of the view, and those of its groups. */
export class FolderRows {
  /** By the query of the lens on the folder, or on one of its groups. */
  private readonly pages = new Map<string, FolderPages>();
  private readonly labels = new Labels();
  private lensed: LensedFolder | undefined;
  private lens: Lens = {};
  /** A member that shows, with its groups, even if it lies beyond the pages. */
  private wanted: { readonly name: string; readonly groups: readonly string[] } | undefined;
  /** The names of the members that have a row. */
  private readonly drawn = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    private readonly uri: vscode.Uri,
  ) {}

  get followsGit(): boolean {
    return this.lens.by === 'git';
  }

  showMore(lens: Lens): void {
    this.pagesAt(lens).showMore();
  }

  /** Call when the definition has changed, or the disk is to be read again. */
  forget(): void {
    this.lensed = undefined;
    this.drawn.clear();
    for (const pages of this.pages.values()) pages.forget();
  }

  /** Returns whether the rows may have changed. */
  apply(delta: TreeDelta): boolean {
    const isPlain = queryOf(this.lens) === '';
    const cameOrWent = delta.kind !== 'changed';
    if (cameOrWent) this.labels.changed(delta.member);
    const moved = [...this.pages.values()].map((pages) => pages.apply(delta)).includes(true);
    // What is identical depends on the content.
    if (!moved && !cameOrWent && this.lens.by !== 'name') return false;
    if (!isPlain) for (const pages of this.pages.values()) pages.sortAgain();
    this.lensed = undefined;
    this.drawn.clear();
    return true;
  }

  /** Undefined for a folder without a lens. */
  async levelOf(folder: ShownFolder, look: Look, group?: GroupRow): Promise<Level | undefined> {
    const lens = folder.flattening ? look.lens : {};
    if (queryOf(lens) !== queryOf(this.lens)) {
      this.lens = lens;
      this.forget();
      this.pages.clear();
    }
    if (queryOf(lens) === '') return undefined;
    this.lensed ??= new LensedFolder(this.workspace, folder, look.withHidden);
    return this.lensed.levelAt(group?.lens ?? lens);
  }

  async rowsOf(folder: ShownFolder, look: Look, group?: GroupRow): Promise<Row[]> {
    if (!group) this.drawn.clear();
    const level = await this.levelOf(folder, look, group);
    const lens = group?.lens ?? this.lens;
    const pages = this.pagesAt(lens);
    const all = async (): Promise<readonly Member[]> => level?.members ?? folder.members(look.withHidden);
    const { members, total } = await pages.page(all, look.order, folder.flattening !== undefined);
    const groups = level?.groups.slice(0, pages.shown) ?? [];
    const remaining = total - members.length + (level?.groups.length ?? 0) - groups.length;
    const late = remaining > 0 ? await this.wantedBeyond(folder, level, members, groups) : { members: [], groups: [] };
    const names = folder.flattening?.names;
    const labelOf = await (names && this.labels.of(names, [...members, ...late.members]));
    const rowsOf = (own: { members: readonly Member[]; groups: readonly Group[] }): Row[] => [
      ...own.groups.map((each) => this.groupRow(each, group)),
      ...own.members.map((member) => {
        this.drawn.add(member.name);
        return { ...memberRow(this.project, folder, member), label: labelOf?.(member), group };
      }),
    ];
    const more = { kind: 'more', folder: this.uri, lens, next: Math.min(remaining, pageSize), remaining } as const;
    const phantoms = group ? [] : await this.phantomRows(folder);
    const rows = [
      ...(group ? [] : folder.problems.slice(0, 20).map((problem) => this.note(problem))),
      ...(level?.note && phantoms.length === 0 ? [this.note(level.note, false)] : []),
      ...rowsOf({ members, groups }),
      ...(remaining > 0 ? [more] : []),
      ...rowsOf(late),
      ...phantoms,
    ];
    return rows.length === 0 && folder.virtual ? [this.note('Drag files here to link them.', false)] : rows;
  }

  /**
   * Sees to it that a member has a row, and gives that with its groups. Undefined if the lens hides it.
   * `isNew` says that the rows must be drawn again first.
   */
  async place(row: MemberRow, look: Look): Promise<{ row: MemberRow; isNew: boolean } | undefined> {
    const { parent, member } = row.resource;
    const groups: string[] = [];
    let group: GroupRow | undefined;
    for (let level; (level = await this.levelOf(parent, look, group)) && !has(level.members, member.name);) {
      const own = level.groups.find(({ files }) => has(files, member.name));
      if (!own) return undefined;
      groups.push(own.key);
      group = this.groupRow(own, group);
    }
    const isNew = !this.drawn.has(member.name);
    if (isNew) this.wanted = { name: member.name, groups };
    return { row: { ...row, group }, isNew };
  }

  note(message: string, warning = true): Row {
    return { kind: 'note', folder: this.uri, message, warning };
  }

  private pagesAt(lens: Lens): FolderPages {
    return getOrCreate(this.pages, queryOf(lens), () => new FolderPages(this.workspace.disk));
  }

  private groupRow(group: Group, parent: GroupRow | undefined): GroupRow {
    const lens = LensedFolder.into(parent?.lens ?? this.lens, group);
    return { kind: 'group', folder: this.uri, lens, label: group.label, count: group.files.length, group: parent };
  }

  private async wantedBeyond(
    folder: ShownFolder,
    level: Level | undefined,
    shown: readonly Member[],
    shownGroups: readonly Group[],
  ): Promise<{ members: Member[]; groups: Group[] }> {
    const { name = '', groups = [] } = this.wanted ?? {};
    const isOwn = name !== '' && !has(shown, name) && (!level || has(level.members, name));
    const member = isOwn ? await folder.member(name) : undefined;
    return {
      members: member ? [member] : [],
      groups: level?.groups.slice(shownGroups.length).filter(({ key }) => groups.includes(key)) ?? [],
    };
  }

  private async phantomRows(folder: ShownFolder): Promise<Row[]> {
    const { paths } = this.workspace.disk;
    const keeps = narrowingOf(this.lens.narrow ?? '');
    const phantoms = (await phantomsOf(this.workspace, folder)).filter(({ location }) => {
      const way = paths.relative(folder.directory?.realLocation ?? location, paths.parent(location)) ?? '';
      return keeps({ realName: paths.name(location), source: { path: way } });
    });
    return phantoms.slice(0, pageSize).map((phantom) => ({ kind: 'phantom', folder: this.uri, phantom }));
  }
}

function has(members: readonly Member[], name: string): boolean {
  return members.some((member) => member.name === name);
}
