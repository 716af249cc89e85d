import * as vscode from 'vscode';
import { present } from '../../core/util/collections';
import { disposeAll } from '../../core/util/events';
import { showError } from '../platform/log';
import { isAtOrBelow } from '../platform/uris';

/** How long a held delete waits for the sign that it belongs to an overwrite. */
const holdMs = 1000;
/** How long the other signs count. */
const memoryMs = 10_000;

/** How long a dropped delete waits for the new content. */
const confirmedMs = 60_000;

interface HeldDelete {
  readonly uri: vscode.Uri;
  readonly carryOut: () => Promise<void>;
  timer: NodeJS.Timeout;
  confirmed: boolean;
}

/**
 * To overwrite, VS Code deletes the destination and only then reads the source. If the two are one file, that would
 * be its end, and `workspace.fs` announces nothing. But the calls give it away: two stats, a recursive delete, then a
 * stat of the parent. Such a delete is held back. If the last call follows, the delete is dropped and the file is
 * replaced when its new content arrives; if not, it is carried out.
 */
export class OverwriteWatch implements vscode.Disposable {
  private readonly recentStats = new Map<string, { count: number; at: number }>();
  private readonly announcedDeletes = new Set<string>();
  private readonly held = new Map<string, HeldDelete>();
  private readonly listeners = [
    vscode.workspace.onWillDeleteFiles(({ files }) =>
      files.forEach((uri) => this.announcedDeletes.add(uri.toString())),
    ),
    vscode.workspace.onDidDeleteFiles(({ files }) =>
      files.forEach((uri) => this.announcedDeletes.delete(uri.toString())),
    ),
  ];

  /** Call before answering a stat or a read. */
  async beforeLookup(uri: vscode.Uri, kind: 'stat' | 'read'): Promise<void> {
    if (kind === 'read') this.recentStats.delete(uri.toString());
    for (const held of [...this.held.values()].filter(({ confirmed }) => !confirmed)) {
      const isParent = parentOf(held.uri) === uri.toString();
      if (isParent && kind === 'stat') this.confirm(held);
      else if (isParent || isAtOrBelow(uri, held.uri)) await this.carryOut(held);
    }
  }

  statAnswered(uri: vscode.Uri): void {
    const key = uri.toString();
    const last = this.recentStats.get(key);
    this.recentStats.delete(key);
    this.recentStats.set(key, { count: last && Date.now() - last.at < memoryMs ? last.count + 1 : 1, at: Date.now() });
    if (this.recentStats.size > 1000) this.recentStats.delete(present(this.recentStats.keys().next().value));
  }

  /** True if the delete was held back. */
  hold(uri: vscode.Uri, recursive: boolean, carryOut: () => Promise<void>): boolean {
    const key = uri.toString();
    const stats = this.recentStats.get(key);
    this.recentStats.delete(key);
    this.release(key);
    const announced = this.announcedDeletes.delete(key);
    if (announced || !recursive || !stats || stats.count < 2 || Date.now() - stats.at > memoryMs) return false;
    const held: HeldDelete = {
      uri,
      carryOut,
      confirmed: false,
      timer: setTimeout(() => void this.carryOut(held), holdMs),
    };
    this.held.set(key, held);
    return true;
  }

  /** Call before a write. True if it is the one that an overwrite was leading up to. */
  async beforeWrite(uri: vscode.Uri): Promise<boolean> {
    const key = uri.toString();
    this.recentStats.delete(key);
    const own = this.held.get(key);
    if (own?.confirmed) return this.release(key);
    // The parent was looked at for the sake of this other file, so those deletes were meant.
    for (const held of [...this.held.values()])
      if (parentOf(held.uri) === parentOf(uri) || isAtOrBelow(uri, held.uri)) await this.carryOut(held);
    return false;
  }

  dispose(): void {
    disposeAll(this.listeners);
    for (const key of [...this.held.keys()]) this.release(key);
  }

  private confirm(held: HeldDelete): void {
    clearTimeout(held.timer);
    held.confirmed = true;
    held.timer = setTimeout(() => {
      this.release(held.uri.toString());
      void vscode.window.showWarningMessage(
        `'${held.uri.path}' was about to be replaced, but nothing came in its place, so it was kept.`,
      );
    }, confirmedMs);
  }

  private async carryOut(held: HeldDelete): Promise<void> {
    if (this.release(held.uri.toString())) await held.carryOut().catch(showError);
  }

  private release(key: string): boolean {
    clearTimeout(this.held.get(key)?.timer);
    return this.held.delete(key);
  }
}

function parentOf(uri: vscode.Uri): string {
  return vscode.Uri.joinPath(uri, '..').toString();
}
