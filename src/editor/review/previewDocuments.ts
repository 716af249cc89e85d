import * as vscode from 'vscode';
import { limits } from '../../core/limits';
import type { Item } from '../../core/preview/proposal';
import { refuse } from '../../core/storage/errors';
import { allTabs } from '../platform/tabs';
import { uriOfLocation } from '../platform/uris';

const scheme = 'refold-preview';

/** The two sides of one file in a diff editor. */
export interface Sides {
  readonly item: Item;
  before(): string;
  after(): string;
}

/** Serves the texts of pending previews to VS Code's diff editors. The right side follows the ticks. */
export class PreviewDocuments implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  private readonly texts = new Map<string, () => string>();
  private readonly uris = new Map<Item, [before: vscode.Uri, after: vscode.Uri]>();
  private count = 0;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(scheme, {
    onDidChange: this.changes.event,
    provideTextDocumentContent: ({ query }) => this.texts.get(query)?.() ?? 'This preview has been closed.',
  });

  async openDiff(sides: Sides, title: string, line: number): Promise<void> {
    const selection = new vscode.Range(Math.max(line - 1, 0), 0, Math.max(line - 1, 0), 0);
    await vscode.commands.executeCommand('vscode.diff', ...this.urisOf(sides), `${title} (Preview)`, {
      selection,
      viewColumn: vscode.ViewColumn.Beside,
    });
  }

  async openAll(all: readonly Sides[], title: string): Promise<void> {
    if (all.length > limits.multiDiffFiles)
      refuse(
        `The multi-file diff takes up to ${limits.multiDiffFiles.toLocaleString('en')} files. Filter the list, and it shows those that are left.`,
      );
    await vscode.commands.executeCommand(
      'vscode.changes',
      title,
      all.map((sides) => [uriOfLocation(sides.item.location), ...this.urisOf(sides)]),
    );
  }

  ticksChanged(items: Iterable<Item>): void {
    for (const item of items) for (const uri of this.uris.get(item)?.slice(1) ?? []) this.changes.fire(uri);
  }

  /** Closes the diff editors of items that are gone. */
  release(items: readonly Item[]): void {
    const queries = new Set(items.flatMap((item) => this.uris.get(item) ?? []).map(({ query }) => query));
    for (const item of items) this.uris.delete(item);
    for (const query of queries) this.texts.delete(query);
    const isOurs = ({ input }: vscode.Tab): boolean =>
      input instanceof vscode.TabInputTextDiff && input.modified.scheme === scheme && queries.has(input.modified.query);
    if (queries.size > 0) void vscode.window.tabGroups.close(allTabs().filter(isOurs), true);
  }

  dispose(): void {
    vscode.Disposable.from(this.registration, this.changes).dispose();
  }

  private urisOf(sides: Sides): [vscode.Uri, vscode.Uri] {
    const { item } = sides;
    const serve = (side: 'before' | 'after'): vscode.Uri => {
      const query = `${side}-${this.count++}`;
      this.texts.set(query, () => sides[side]());
      return vscode.Uri.from({ scheme, path: uriOfLocation(item.location).path.replace(/^\/*/, '/'), query });
    };
    const uris = this.uris.get(item) ?? [serve('before'), serve('after')];
    this.uris.set(item, uris);
    return uris;
  }
}
