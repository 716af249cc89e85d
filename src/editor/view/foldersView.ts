import * as vscode from 'vscode';
import type { SortOrder } from '../../core/folders/sorting';
import { disposeAll } from '../../core/util/events';
import type { Properties } from '../folders/properties';
import type { Workspace } from '../folders/workspace';
import { log } from '../platform/log';
import { decorationOf, rowId, type MemberRow, type Row } from './rows';
import { TreeData } from './treeData';

const sortOrderKey = 'refold.sortOrder';
/** How long to wait for a change of selection that may not come. */
const selectionWaitMs = 300;

/** The Refold view in the Explorer side bar. */
export class FoldersView implements vscode.Disposable {
  readonly data: TreeData;
  private readonly view: vscode.TreeView<Row>;
  private readonly listener: vscode.Disposable;

  constructor(
    private readonly workspace: Workspace,
    private readonly memory: vscode.Memento,
    dragAndDropController: vscode.TreeDragAndDropController<Row>,
    properties: Properties,
  ) {
    this.data = new TreeData(workspace, properties, this.sortOrder);
    this.view = vscode.window.createTreeView('refold.folders', {
      treeDataProvider: this.data,
      dragAndDropController,
      canSelectMany: true,
      showCollapseAll: true,
    });
    this.listener = vscode.Disposable.from(
      workspace.onDidChangeState(() => this.showFileErrors()),
      vscode.window.registerFileDecorationProvider({ provideFileDecoration: decorationOf }),
    );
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

  /** Selects a row and expands it. A row beyond the pages that show is left where it is. */
  async reveal(uri: vscode.Uri, focus = false): Promise<void> {
    const row = await this.data.rowAt(uri);
    await this.workspace.deltas.flush();
    this.data.redraw();
    if (!row) return;
    const revealed = this.tryRevealing(row, { select: true, expand: true, focus });
    if (row.resource.folder) void this.expandAfterRedraws(row, revealed);
    await revealed;
  }

  /**
   * The rows that a key or a menu acts on, as in the Explorer: the selection if the focus is in it, else the focused
   * row. The API tells only the selection, which the arrow keys leave behind; toggling the focused row twice shows
   * which it is.
   */
  focusedRows(): Promise<MemberRow[]> {
    const members = (): MemberRow[] => this.view.selection.filter((row) => row.kind === 'member');
    return this.data.whileStill(async () => {
      const before = members();
      const toggled = await this.toggleFocusedRow();
      const after = members();
      await this.toggleFocusedRow();
      const selected = new Set(before.map(({ uri }) => rowId(uri)));
      return !toggled || after.length < before.length ? before : after.filter(({ uri }) => !selected.has(rowId(uri)));
    });
  }

  dispose(): void {
    disposeAll([this.listener, this.view, this.data]);
  }

  /** A redraw that overtakes a reveal leaves the row closed. */
  private async expandAfterRedraws(row: MemberRow, revealed: Promise<void>): Promise<void> {
    const isOwn = (each: Row): boolean => each.kind === 'member' && rowId(each.uri) === rowId(row.uri);
    const seen = { toggled: false };
    const note = ({ element }: vscode.TreeViewExpansionEvent<Row>): void => void (seen.toggled ||= isOwn(element));
    const listeners = [this.view.onDidExpandElement(note), this.view.onDidCollapseElement(note)];
    await revealed;
    await this.data.still();
    disposeAll(listeners);
    if (!seen.toggled && this.view.visible && this.view.selection.some(isOwn))
      await this.tryRevealing(row, { select: false, expand: true });
  }

  private async tryRevealing(row: MemberRow, options: Parameters<vscode.TreeView<Row>['reveal']>[1]): Promise<void> {
    try {
      await this.view.reveal(row, options);
    } catch (error) {
      log().debug(`Could not reveal ${row.uri.toString(true)}`, error);
    }
  }

  private async toggleFocusedRow(): Promise<boolean> {
    let listener: vscode.Disposable | undefined;
    const changed = new Promise<boolean>((resolve) => (listener = this.view.onDidChangeSelection(() => resolve(true))));
    await vscode.commands.executeCommand('list.toggleSelection');
    const result = await Promise.race([
      changed,
      new Promise<boolean>((resolve) => setTimeout(resolve, selectionWaitMs, false)),
    ]);
    listener?.dispose();
    return result;
  }

  private showFileErrors(): void {
    const broken = this.workspace.projects.filter(({ reading }) => !reading.usable);
    const names = broken.map(({ store }) => vscode.workspace.asRelativePath(store.uri)).join(', ');
    const hasRows = this.workspace.projects.some(({ file }) => Object.keys(file.entries).length > 0);
    // A message would take the place of the welcome text, which has its own words and a button for this case.
    this.view.message =
      broken.length > 0 && hasRows
        ? `${names} has errors; see Problems. This is the last version that had none.`
        : undefined;
    void vscode.commands.executeCommand('setContext', 'refold.fileHasErrors', broken.length > 0);
  }
}
