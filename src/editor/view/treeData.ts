import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { comparer, type SortOrder } from '../../core/folders/sorting';
import { hides } from '../../core/folders/tree/marks';
import { messageOf } from '../../core/storage/errors';
import { Coalescer } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { disposeAll } from '../../core/util/events';
import { partOf } from '../../core/util/words';
import type { ProjectDeltas } from '../folders/deltaHub';
import { lensOf, type Lens } from '../folders/lens';
import type { Project } from '../folders/project';
import type { Properties } from '../folders/properties';
import type { Workspace } from '../folders/workspace';
import { pathOf } from '../platform/uris';
import { FolderRows, type Look } from './folderRows';
import type { Lenses } from './lenses';
import { leavesRowAlone } from './pages';
import { memberRow, rowId, treeItemOf, type Extras, type MemberRow, type Row } from './rows';

/** VS Code waits 200 ms for further changes, and then makes a round trip for each level. */
const redrawMs = 400;

/** The rows of the Refold view. A folder's rows load when it is expanded. */
export class TreeData implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<Row[] | undefined>();
  readonly onDidChangeTreeData = this.changes.event;

  /** The folders that have been expanded, with the row object that VS Code knows each by. */
  private readonly expanded = new Map<string, { row?: MemberRow; rows: FolderRows }>();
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
    private readonly lenses: Lenses,
    private order: SortOrder,
  ) {
    this.listeners = [
      workspace.onDidChange(({ parts }) => parts.forEach((part) => this.apply(part))),
      workspace.git.onDidChange(() => {
        for (const [id, { rows }] of this.expanded) if (rows.followsGit) this.startOver(id);
      }),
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

  lensOn(folder: vscode.Uri): Lens {
    return this.lenses.on(folder);
  }

  /** Changes those parts of the lens that are named. */
  async setLens(folder: vscode.Uri, change: Lens): Promise<void> {
    await this.lenses.set(folder, { ...this.lensOn(folder), ...change });
    this.invalidate(this.expanded.get(rowId(folder))?.row && rowId(folder));
  }

  /** "12 of 300 files", for a folder that is narrowed. */
  async countOf(folder: vscode.Uri): Promise<string | undefined> {
    const row = await this.rowAt(folder);
    const { count } = row ? await this.lensExtras(row) : {};
    return count === undefined ? undefined : partOf(count, row?.resource.folder?.flattening?.names.count ?? 0, 'file');
  }

  /** @param list A folder, with the lens on it or on one of its groups. */
  showMore(list: vscode.Uri): void {
    this.expanded.get(rowId(list))?.rows.showMore(lensOf(list));
    this.invalidate(rowId(list));
  }

  async getTreeItem(row: Row): Promise<vscode.TreeItem> {
    this.drawnAt = Date.now();
    const showProject = this.workspace.projects.length > 1;
    if (row.kind !== 'member') return treeItemOf(row, { showProject });
    const { folder, member } = row.resource;
    if (folder) {
      const current = (await this.rowAt(row.uri)) ?? row;
      return treeItemOf(current, { showProject, ...(await this.lensExtras(current)) });
    }
    const wanted = this.shownProperty !== '' && member.location !== undefined;
    const property = wanted ? await this.properties.textForRow(member.location, this.shownProperty) : undefined;
    return treeItemOf(row, { showProject, property });
  }

  async getChildren(row?: Row): Promise<Row[]> {
    this.drawnAt = Date.now();
    const rows = await (row ? this.rowsIn(row) : this.topRows());
    // From now on VS Code ignores a change of a folder's earlier row, also if it does not ask for the new one's members.
    for (const each of rows) {
      if (each.kind !== 'member' || !each.resource.folder) continue;
      const state = this.expanded.get(rowId(each.uri));
      if (state?.row) state.row = each;
    }
    return rows;
  }

  async getParent(row: Row): Promise<Row | undefined> {
    return (
      ('group' in row ? row.group : undefined) ??
      this.rowAt(row.kind === 'member' ? vscode.Uri.joinPath(row.uri, '..') : row.folder)
    );
  }

  /** Gives a row that can be revealed after the next redraw, on whichever page it is. Undefined if the view hides it. */
  async place(uri: vscode.Uri): Promise<MemberRow | undefined> {
    const row = await this.rowAt(uri);
    if (!row || (!this.withHidden && hides(row.resource.parent.marksOf(row.resource.member)))) return undefined;
    if (row.resource.path.length === 1) return row;
    const folder = vscode.Uri.joinPath(row.uri, '..');
    const placed =
      (await this.place(folder)) && (await this.stateOf(row.project, folder).rows.place(row, this.lookOf(folder)));
    if (placed?.isNew) this.invalidate(rowId(folder));
    return placed?.row;
  }

  async rowAt(uri: vscode.Uri): Promise<MemberRow | undefined> {
    const found = pathOf(uri).length > 0 ? await this.workspace.get(uri).catch(() => undefined) : undefined;
    return found && memberRow(found.project, found.parent, found.member);
  }

  /** Leaves alone which row VS Code knows the folder by. */
  async firstRowsIn({ project, uri, resource: { folder } }: MemberRow, count: number): Promise<Row[]> {
    if (!folder?.loaded) return [];
    return (await this.stateOf(project, uri).rows.rowsOf(folder, this.lookOf(uri))).slice(0, count);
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
  async mayBeRedrawing(): Promise<boolean> {
    const isRecent = (): boolean => Date.now() - this.drawnAt < redrawMs;
    if (isRecent()) return true;
    // A busy window may not have got to the redraw yet. It answers in order, so by then it has asked for the rows.
    await vscode.commands.executeCommand('noop');
    return isRecent();
  }

  async still(): Promise<void> {
    while (await this.mayBeRedrawing()) await setTimeout(20);
  }

  /** Asks for a row until VS Code knows it again, or knows all rows. No further redraw starts meanwhile. */
  async onceKnown(ask: () => Promise<Row | undefined>): Promise<Row | undefined> {
    this.holds++;
    try {
      do {
        const row = await ask();
        if (row) return row;
      } while (await this.mayBeRedrawing());
      return await ask();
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

  private async rowsIn(row: Row): Promise<Row[]> {
    if (row.kind !== 'member' && row.kind !== 'group') return [];
    const [uri, group] = row.kind === 'member' ? [row.uri] : [row.folder, row];
    const { project, path } = await this.workspace.address(uri);
    const state = this.stateOf(project, uri);
    if (row.kind === 'member') state.row = row;
    try {
      return await state.rows.rowsOf(await project.tree.folder(path), this.lookOf(uri), group);
    } catch (error) {
      return [state.rows.note(messageOf(error))];
    }
  }

  private apply({ project, deltas }: ProjectDeltas): void {
    for (const delta of deltas) {
      const parent = `${project.id}/${delta.path.slice(0, -1).join('/')}`;
      const { row, rows } = this.expanded.get(parent) ?? {};
      if (delta.kind === 'removed') this.expanded.delete(`${project.id}/${delta.path.join('/')}`);
      // A flattened folder that was never expanded still shows its count.
      const matters = rows ? rows.apply(delta) || this.shownProperty !== '' : !leavesRowAlone(delta.member, delta.what);
      if (matters) this.invalidate(row && parent);
    }
  }

  private stateOf(project: Project, folder: vscode.Uri): { row?: MemberRow; rows: FolderRows } {
    return getOrCreate(this.expanded, rowId(folder), () => ({ rows: new FolderRows(this.workspace, project, folder) }));
  }

  private lookOf(folder: vscode.Uri): Look {
    return { order: this.order, withHidden: this.withHidden, lens: this.lensOn(folder) };
  }

  private async lensExtras({ project, uri, resource: { folder } }: MemberRow): Promise<Pick<Extras, 'lens' | 'count'>> {
    const look = this.lookOf(uri);
    if (!folder?.flattening) return {};
    const level =
      look.lens.narrow && folder.loaded ? await this.stateOf(project, uri).rows.levelOf(folder, look) : undefined;
    return { lens: look.lens, count: level?.files.length };
  }

  /** @param only The id of one folder. */
  private startOver(only?: string): void {
    for (const [id, { rows }] of this.expanded) if (id === (only ?? id)) rows.forget();
    if (only === undefined) this.properties.forget();
    this.invalidate(only);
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
