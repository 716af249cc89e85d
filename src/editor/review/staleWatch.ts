import * as vscode from 'vscode';
import { isUntitled, realFileAt } from '../../core/changes/editors';
import type { Changed, Item, Proposal } from '../../core/preview/proposal';
import { possiblyChanged, recheck } from '../../core/preview/recheck';
import type { RealFile } from '../../core/storage/identity';
import { watchLocation } from '../../core/storage/watchLocation';
import { Coalescer, forEachPaced, Queue } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { disposeAll, type Disposable } from '../../core/util/events';
import type { ChangeService } from '../changes/changeService';
import { logError } from '../platform/log';
import { urisOfTab } from '../platform/tabs';
import { locationOfUri } from '../platform/uris';

/** Keeps the problems of a proposal current while its files change, on disk or in an editor. */
export class StaleWatch implements Disposable {
  private readonly byLocation = new Map<string, Item[]>();
  private suspects = new Set<Item>();
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.check().catch(logError), 30, 500);
  private readonly disposables: Disposable[];
  private readonly ended = new AbortController();
  /** The editors in which something has happened since the last check. */
  private readonly stirred = new Map<string, vscode.Uri>();

  constructor(
    private readonly changes: ChangeService,
    private readonly proposal: Proposal,
    private readonly changed: (changed: Changed) => void,
  ) {
    const stir = (uri: vscode.Uri): void => {
      // Another scheme, such as that of an output channel, may change all the time.
      if (!this.isWatched(uri) && !['file', 'untitled'].includes(uri.scheme)) return;
      this.stirred.set(uri.toString(), uri);
      this.coalescer.request();
    };
    this.disposables = [
      this.coalescer,
      vscode.workspace.onDidChangeTextDocument(({ document }) => stir(document.uri)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => stir(uri)),
      // A notebook or a custom editor gains and loses its unsaved work with no event of a text document.
      vscode.window.tabGroups.onDidChangeTabs(({ changed: tabs, closed }) =>
        [...tabs, ...closed].flatMap(urisOfTab).forEach(stir),
      ),
      changes.disk.onDidOverflow(() => this.suspect(proposal.items)),
    ];
  }

  /** Sets the watches. With `lookAgain` it then looks at every file once, for what changed before they were set. */
  async start(lookAgain: boolean): Promise<void> {
    const { disk } = this.changes;
    await forEachPaced(this.proposal.items, (item) => {
      for (const location of this.ended.signal.aborted ? [] : locationsOf(item, this.changes)) {
        const items = getOrCreate(this.byLocation, disk.paths.exact.key(location), (): Item[] => []);
        if (items.push(item) === 1 && !isUntitled(location))
          this.disposables.push(watchLocation(disk, location, () => this.suspect(items)));
      }
    });
    if (lookAgain) this.suspect(await possiblyChanged(this.proposal, this.ended.signal));
  }

  suspect(items: Iterable<Item>): void {
    for (const item of items) this.suspects.add(item);
    if (this.suspects.size > 0 && !this.ended.signal.aborted) this.coalescer.request();
  }

  dispose(): void {
    this.ended.abort();
    disposeAll(this.disposables);
  }

  private isWatched(uri: vscode.Uri): boolean {
    const location = locationOfUri(uri);
    return location !== undefined && this.byLocation.has(location);
  }

  private check(): Promise<void> {
    return this.queue.run(async () => {
      const uris = [...this.stirred.values()];
      this.stirred.clear();
      for (const uri of uris) {
        const file = await realFileAt(this.changes.disk, locationOfUri(uri) ?? uri.toString()).catch(() => undefined);
        for (const item of file ? this.itemsOn(file) : []) this.suspects.add(item);
      }
      const { suspects } = this;
      this.suspects = new Set();
      const changed = suspects.size > 0 ? await recheck(this.proposal, suspects, this.ended.signal) : undefined;
      if (changed?.size) this.changed(changed);
    });
  }

  /** A file with hard links may be in the preview under any other name, and a folder that moves takes it along. */
  private itemsOn({ location, stat }: RealFile): readonly Item[] {
    if (stat?.hardLinked) return this.proposal.items;
    const { paths } = this.changes.disk;
    return [location, ...(isUntitled(location) ? [] : paths.ancestors(location))].flatMap(
      (each) => this.byLocation.get(paths.exact.key(each)) ?? [],
    );
  }
}

function locationsOf(item: Item, { disk }: ChangeService): string[] {
  if (item.kind === 'text') return item.file.origin === undefined ? [] : [item.file.origin];
  const { part, location, destination, items = [] } = item.planned;
  const inside = part.kind === 'delete' ? items.map(({ path }) => disk.paths.resolve(location, ...path)) : [];
  return [...new Set([location, destination ?? location, ...inside])];
}
