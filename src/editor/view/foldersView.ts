import * as vscode from 'vscode';
import type { SortOrder } from '../../core/folders/sorting';
import { Queue } from '../../core/util/async';
import { disposeAll, Emitter } from '../../core/util/events';
import type { Properties } from '../folders/properties';
import type { Workspace } from '../folders/workspace';
import { log } from '../platform/log';
import { FocusedRow } from './focusedRow';
import { Lenses } from './lenses';
import { decorationOf, idOf, rowId, type GroupRow, type MemberRow, type Row } from './rows';
import { TreeData } from './treeData';

const sortOrderKey = 'refold.sortOrder';
const viewId = 'refold.folders';
const membersInSight = 15;

type RevealOptions = Parameters<vscode.TreeView<Row>['reveal']>[1];

/** The Refold view. */
export class FoldersView implements vscode.Disposable {
  readonly data: TreeData;
  private readonly view: vscode.TreeView<Row>;
  private readonly listener: vscode.Disposable;
  private readonly openings = new Emitter<boolean>();
  /** Tells whether the user opened it, and not a command that reveals a row. */
  readonly onDidOpen = this.openings.event;
  private readonly focusedRow = new FocusedRow(viewId);
  private readonly askings = new Queue();
  /** The view's own selection lacks the rows that are being redrawn. */
  private lastSelected: readonly Row[] = [];
  private reveals = 0;
  /** The second try of the last reveal, which its caller does not wait for. */
  private finishing: Promise<void> | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly memory: vscode.Memento,
    dragAndDropController: vscode.TreeDragAndDropController<Row>,
    properties: Properties,
  ) {
    this.data = new TreeData(workspace, properties, new Lenses(memory), this.sortOrder);
    this.view = vscode.window.createTreeView(viewId, {
      treeDataProvider: this.data,
      dragAndDropController,
      canSelectMany: true,
      showCollapseAll: true,
    });
    this.listener = vscode.Disposable.from(
      workspace.onDidChangeState(() => this.showState()),
      this.view.onDidChangeSelection(({ selection }) => (this.lastSelected = selection)),
      this.view.onDidChangeVisibility(({ visible }) => visible && this.openings.fire(this.reveals === 0)),
      vscode.window.registerFileDecorationProvider({ provideFileDecoration: decorationOf }),
    );
  }

  get visible(): boolean {
    return this.view.visible;
  }

  get selectedUris(): vscode.Uri[] {
    return this.view.selection.map((row) => (row.kind === 'member' ? row.uri : row.folder));
  }

  get sortOrder(): SortOrder {
    return this.memory.get<SortOrder>(sortOrderKey, 'name');
  }

  async sortBy(order: SortOrder): Promise<void> {
    this.data.sortBy(order);
    await this.memory.update(sortOrderKey, order);
  }

  async showHidden(shown: boolean): Promise<void> {
    this.data.showHidden(shown);
    await vscode.commands.executeCommand('setContext', 'refold.showsHidden', shown);
  }

  /** Opens the view, selects a row and expands it. */
  async reveal(uri: vscode.Uri, focus = false): Promise<void> {
    await this.workspace.deltas.flush();
    const row = await this.data.place(uri);
    this.data.redraw();
    if (!row) return;
    this.reveals++;
    const options = { select: true, expand: true, focus };
    const ifLost = this.visible ? undefined : options;
    const revealed = this.tryRevealing(row, options);
    if (row.resource.folder || ifLost) this.finishing = this.finishAfterRedraws(row, revealed, ifLost);
    await revealed;
    this.reveals--;
  }

  /** The same, and shows some of a folder's members: VS Code scrolls to a row before it opens it, so a last one stays last. */
  async revealWithMembers(uri: vscode.Uri): Promise<void> {
    await this.reveal(uri);
    // The only entry is at the top, and the user may be scrolling already.
    if (this.workspace.projects.flatMap(({ file }) => Object.keys(file.entries)).length < 2) return;
    const isOwn = isRowAt(uri);
    const seen = { closed: false };
    const listener = this.view.onDidCollapseElement(({ element }) => (seen.closed ||= isOwn(element)));
    await this.finishing;
    await this.data.still();
    listener.dispose();
    const row = await this.data.rowAt(uri);
    const member = row && (await this.data.firstRowsIn(row, membersInSight)).at(-1);
    if (!member || seen.closed || !this.visible || !this.view.selection.some(isOwn)) return;
    // The folder's own row comes last, for a view that is too short for both.
    for (const each of [member, row]) await this.tryRevealing(each, { select: false });
  }

  /** Selects the first of a file's rows that shows, unless one is selected. Takes no focus, and opens no view. */
  async follow(aliases: readonly vscode.Uri[], isCurrent: () => boolean): Promise<void> {
    const ids = new Set(aliases.map(rowId));
    const isWanted = (): boolean =>
      isCurrent() && this.visible && this.reveals === 0 && !this.selectedUris.some((uri) => ids.has(rowId(uri)));
    for (const uri of aliases) {
      const row = isWanted() ? await this.data.place(uri) : undefined;
      if (!row) continue;
      this.data.redraw();
      await this.data.still();
      if (isWanted()) await this.tryRevealing(row, { select: true, focus: false });
      return;
    }
  }

  /**
   * The rows that a key or a menu acts on, as in the Explorer: the selection if the focus is in it, else the focused
   * row. Calls are answered in their order.
   * @param known The focused row, if the command came with it.
   */
  focusedRows(known?: Row): Promise<{ focused?: Row; rows: Row[] }> {
    const selected = this.selectedItems();
    return this.askings.run(async () => {
      const focused = known ?? (await this.data.onceKnown(() => this.focusedRow.get()));
      const isSelected = !focused || (isItem(focused) && selected.has(idOf(focused)));
      return { focused, rows: isSelected ? [...selected.values()] : [focused] };
    });
  }

  dispose(): void {
    disposeAll([this.listener, this.focusedRow, this.view, this.data]);
  }

  /**
   * A redraw that overtakes a reveal leaves the row closed. A view that the reveal has opened learns of a new row only
   * afterwards, and so selects nothing. What the user has done meanwhile stands.
   */
  private async finishAfterRedraws(row: MemberRow, revealed: Promise<void>, ifLost?: RevealOptions): Promise<void> {
    const isOwn = isRowAt(row.uri);
    const selectedBefore = new Set(this.selectedItems().keys());
    const seen = { toggled: false, otherChosen: false };
    const note = ({ element }: vscode.TreeViewExpansionEvent<Row>): void => void (seen.toggled ||= isOwn(element));
    const isOther = (each: Row): boolean => !isItem(each) || !selectedBefore.has(idOf(each));
    const listeners = [
      this.view.onDidExpandElement(note),
      this.view.onDidCollapseElement(note),
      this.view.onDidChangeSelection(({ selection }) => (seen.otherChosen ||= selection.some(isOther))),
    ];
    await revealed;
    await this.data.still();
    disposeAll(listeners);
    if (seen.toggled || !this.visible) return;
    if (this.view.selection.some(isOwn)) await this.tryRevealing(row, { select: false, expand: true });
    else if (ifLost && !seen.otherChosen) await this.tryRevealing(row, ifLost);
  }

  private selectedItems(): Map<string, Row> {
    return new Map(
      [...this.lastSelected, ...this.view.selection].flatMap((row) => (isItem(row) ? [[idOf(row), row] as const] : [])),
    );
  }

  private async tryRevealing(row: Row, options: RevealOptions): Promise<void> {
    try {
      await this.view.reveal(row, options);
    } catch (error) {
      log().debug(`Could not reveal ${(row.kind === 'member' ? row.uri : row.folder).toString(true)}`, error);
    }
  }

  private showState(): void {
    const broken = this.workspace.projects.filter(({ reading }) => !reading.usable);
    const names = broken.map(({ store }) => vscode.workspace.asRelativePath(store.uri)).join(', ');
    const hasRows = this.workspace.projects.some(({ file }) => Object.keys(file.entries).length > 0);
    const personal = this.workspace.projects.find(({ personalProblem }) => personalProblem)?.personalProblem;
    // A message would take the place of the welcome text, which has its own words and a button for this case.
    this.view.message =
      broken.length > 0 && hasRows
        ? `${names} has errors; see Problems. This is the last version that had none.`
        : personal && `Your own entries are kept, but cannot be shown. ${personal}`;
    void vscode.commands.executeCommand('setContext', 'refold.hasEntries', hasRows);
    void vscode.commands.executeCommand('setContext', 'refold.fileHasErrors', broken.length > 0);
  }
}

function isItem(row: Row): row is MemberRow | GroupRow {
  return row.kind === 'member' || row.kind === 'group';
}

function isRowAt(uri: vscode.Uri): (row: Row) => boolean {
  return (row) => row.kind === 'member' && rowId(row.uri) === rowId(uri);
}
