import * as vscode from 'vscode';
import { isUntitled } from '../../core/changes/editors';
import type { Item, Proposal } from '../../core/preview/proposal';
import { revalidate } from '../../core/preview/recheck';
import { watchLocation } from '../../core/storage/watchLocation';
import { Coalescer, forEachPaced, Queue } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { disposeAll, type Disposable } from '../../core/util/events';
import type { ChangeService } from '../changes/changeService';
import { logError } from '../platform/log';

/** Keeps the problems of a proposal current while its files change, on disk or in an editor. */
export class StaleWatch implements Disposable {
  private readonly byLocation = new Map<string, Item[]>();
  private suspects = new Set<Item>();
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.check().catch(logError), 30, 500);
  private readonly disposables: Disposable[];
  private disposed = false;

  constructor(
    private readonly changes: ChangeService,
    private readonly proposal: Proposal,
    private readonly changed: (items: Item[]) => void,
  ) {
    const inEditor = async (document: vscode.TextDocument): Promise<void> => {
      await changes.editors.catchUp();
      this.suspect(this.byLocation.get(changes.editors.documents.locationOf(document) ?? '') ?? []);
    };
    this.disposables = [
      this.coalescer,
      vscode.workspace.onDidChangeTextDocument(({ document }) => inEditor(document)),
      vscode.workspace.onDidCloseTextDocument(inEditor),
      changes.disk.onDidOverflow(() => this.suspect(proposal.items)),
    ];
  }

  /** Sets the watches. With `lookAgain` it then looks at every file once, for what changed before they were set. */
  async start(lookAgain: boolean): Promise<void> {
    const { disk } = this.changes;
    await forEachPaced(this.proposal.items, (item) => {
      for (const location of this.disposed ? [] : locationsOf(item, this.changes)) {
        const items = getOrCreate(this.byLocation, location, (): Item[] => []);
        if (items.push(item) === 1 && !isUntitled(location))
          this.disposables.push(watchLocation(disk, location, () => this.suspect(items)));
      }
    });
    if (lookAgain) this.suspect(this.proposal.items);
  }

  suspect(items: Iterable<Item>): void {
    for (const item of items) this.suspects.add(item);
    if (this.suspects.size > 0 && !this.disposed) this.coalescer.request();
  }

  dispose(): void {
    this.disposed = true;
    disposeAll(this.disposables);
  }

  private check(): Promise<void> {
    return this.queue.run(async () => {
      const { suspects } = this;
      this.suspects = new Set();
      const changed = await revalidate(this.changes, this.proposal, suspects, () => this.disposed);
      if (changed.length > 0) this.changed(changed);
    });
  }
}

function locationsOf(item: Item, { disk }: ChangeService): string[] {
  if (item.kind === 'text') return item.origin === undefined ? [] : [item.origin];
  const inside =
    item.part.kind === 'delete'
      ? (item.content ?? []).map(({ path }) => disk.paths.resolve(item.location, ...path))
      : [];
  return [...new Set([item.location, ...('to' in item.part ? [item.part.to] : []), ...inside])];
}
