import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { comparer, type SortOrder } from '../../core/folders/sorting';
import { messageOf } from '../../core/storage/errors';
import { Coalescer } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { disposeAll } from '../../core/util/events';
import type { ProjectDeltas } from '../folders/deltaHub';
import { phantomsOf } from '../folders/phantoms';
import type { Project } from '../folders/project';
import type { Properties } from '../folders/properties';
import type { Workspace } from '../folders/workspace';
import { pathOf } from '../platform/uris';
import { FolderPages, leavesRowAlone, pageSize } from './pages';
import { memberRow, rowId, treeItemOf, type MemberRow, type Row } from './rows';

/** VS Code waits 200 ms for further changes, and then makes a round trip for each level. */
const redrawMs = 400;

/** The rows of the Refold view. A folder's rows load when it is expanded. */
export class TreeData implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<Row[] | undefined>();
  readonly onDidChangeTreeData = this.changes.event;

  /** The folders that have been expanded, with the row object that VS Code knows each by. */
  private readonly expanded = new Map<string, { row: MemberRow; pages: FolderPages }>();
  private stale: Set<string> | 'all' = new Set();
  private readonly coalescer = new Coalescer(() => this.redraw(), 10, 200);
  /** When VS Code was last told of a change, or last asked for a row. */
  private drawnAt = 0;
  private holds = 0;
  private withHidden = false;
  private shownProperty = shownProperty();
  private readonly listeners: vscode.Disposable[];

  constructor(
    private readonly workspace: Workspace,
    private readonly properties: Properties,
    private order: SortOrder,
  ) {
    this.listeners = [
      workspace.onDidChange(({ parts }) => parts.forEach((part) => this.apply(part))),
      properties.onDidChange(() => this.invalidate()),
      vscode.workspace.onDidChangeConfiguration((change) => {
        this.shownProperty = shownProperty();
        if (change.affectsConfiguration('refold.shownProperty')) this.invalidate();
      }),
      workspace.onDidChangeState(() => this.startOver()),
    ];
  }

  sortBy(order: SortOrder): void {
    this.order = order;
    this.invalidate();
  }

  showHidden(shown: boolean): void {
    this.withHidden = shown;
    this.startOver();
  }

  showMore(folder: vscode.Uri): void {
    this.expanded.get(rowId(folder))?.pages.showMore();
    this.invalidate(rowId(folder));
  }

  async getTreeItem(row: Row): Promise<vscode.TreeItem> {
    this.drawnAt = Date.now();
    const showProject = this.workspace.projects.length > 1;
    if (row.kind !== 'member') return treeItemOf(row, showProject);
    const { folder, member } = row.resource;
    if (folder) return treeItemOf((await this.rowAt(row.uri)) ?? row, showProject);
    const wanted = this.shownProperty !== '' && member.location !== undefined;
    return treeItemOf(
      row,
      showProject,
      wanted ? await this.properties.textForRow(member.location, this.shownProperty) : undefined,
    );
  }

  async getChildren(row?: Row): Promise<Row[]> {
    if (!row) return this.topRows();
    if (row.kind !== 'member') return [];
    const { project, uri } = row;
    const state = getOrCreate(this.expanded, rowId(uri), () => ({ row, pages: new FolderPages(this.workspace.disk) }));
    state.row = row;
    const note = (message: string, warning = true): Row => ({ kind: 'note', folder: uri, message, warning });
    try {
      const folder = await project.tree.folder(row.resource.path);
      const { members, total } = await state.pages.page(folder, this.order, this.withHidden);
      const remaining = total - members.length;
      const rows: Row[] = [
        ...folder.problems.slice(0, 20).map((problem) => note(problem)),
        ...members.map((member) => memberRow(project, folder, member)),
      ];
      if (remaining > 0) rows.push({ kind: 'more', folder: uri, next: Math.min(remaining, pageSize), remaining });
      for (const phantom of (await phantomsOf(this.workspace, folder)).slice(0, pageSize))
        rows.push({ kind: 'phantom', folder: uri, phantom });
      if (rows.length === 0 && folder.virtual) rows.push(note('Drag files here to link them.', false));
      return rows;
    } catch (error) {
      return [note(messageOf(error))];
    }
  }

  getParent(row: Row): Promise<Row | undefined> {
    return this.rowAt(row.kind === 'member' ? vscode.Uri.joinPath(row.uri, '..') : row.folder);
  }

  async rowAt(uri: vscode.Uri): Promise<MemberRow | undefined> {
    const found = pathOf(uri).length > 0 ? await this.workspace.get(uri).catch(() => undefined) : undefined;
    return found && memberRow(found.project, found.parent, found.member);
  }

  /** Sends the pending changes now, so that a row can be revealed. */
  redraw(): void {
    if (this.holds > 0) return;
    const { stale } = this;
    this.stale = new Set();
    this.coalescer.dispose();
    const rows = stale === 'all' ? undefined : [...stale].flatMap((id) => this.expanded.get(id)?.row ?? []);
    if (rows?.length === 0) return;
    this.drawnAt = Date.now();
    this.changes.fire(rows);
  }

  /** VS Code forgets a folder's rows from the start of a redraw until it has asked for them again. */
  get mayBeRedrawing(): boolean {
    return Date.now() - this.drawnAt < redrawMs;
  }

  async still(): Promise<void> {
    while (this.mayBeRedrawing) await setTimeout(20);
  }

  /** Runs `work` once VS Code knows all rows, and keeps it so meanwhile. */
  async whileStill<T>(work: () => Promise<T>): Promise<T> {
    this.holds++;
    try {
      await this.still();
      return await work();
    } finally {
      this.holds--;
      this.coalescer.request();
    }
  }

  dispose(): void {
    disposeAll([this.coalescer, this.changes, ...this.listeners]);
  }

  private async topRows(): Promise<Row[]> {
    await this.workspace.ready;
    const rowsOf = async (project: Project): Promise<Row[]> => {
      const { top } = project.tree;
      return (await top.members(this.withHidden))
        .sort(comparer('name', () => undefined))
        .map((member) => memberRow(project, top, member));
    };
    return (await Promise.all(this.workspace.projects.map(rowsOf))).flat();
  }

  private apply({ project, deltas }: ProjectDeltas): void {
    for (const delta of deltas) {
      const parent = `${project.id}/${delta.path.slice(0, -1).join('/')}`;
      const pages = this.expanded.get(parent)?.pages;
      if (delta.kind === 'removed') this.expanded.delete(`${project.id}/${delta.path.join('/')}`);
      // A flattened folder that was never expanded still shows its count.
      const matters = pages
        ? pages.apply(delta) || this.shownProperty !== ''
        : !leavesRowAlone(delta.member, delta.what);
      if (matters) this.invalidate(pages ? parent : undefined);
    }
  }

  private startOver(): void {
    for (const { pages } of this.expanded.values()) pages.forget();
    this.properties.forget();
    this.invalidate();
  }

  private invalidate(id?: string): void {
    if (id === undefined) this.stale = 'all';
    else if (this.stale !== 'all') this.stale.add(id);
    this.coalescer.request();
  }
}

function shownProperty(): string {
  return vscode.workspace.getConfiguration('refold').get('shownProperty', '');
}
