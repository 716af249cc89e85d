import * as vscode from 'vscode';
import type { TreeDelta } from '../../core/folders/tree/member';
import { disposeAll } from '../../core/util/events';
import type { ProjectDeltas } from '../folders/deltaHub';
import { mounts } from '../folders/mounts';
import type { Workspace } from '../folders/workspace';
import { pathOf, schemes } from '../platform/uris';

const changeTypes: Record<TreeDelta['kind'], vscode.FileChangeType> = {
  added: vscode.FileChangeType.Created,
  removed: vscode.FileChangeType.Deleted,
  changed: vscode.FileChangeType.Changed,
};

/** VS Code converts each event on this thread, so a large batch goes in parts. */
const eventsPerTurn = 500;

/** Turns the tree's deltas into the provider's change events. */
export class ProviderEvents implements vscode.Disposable {
  /** VS Code rejects an event whose scheme is not the one that the provider was registered for. */
  private readonly emitters = new Map(
    schemes.map((scheme) => [scheme as string, new vscode.EventEmitter<vscode.FileChangeEvent[]>()]),
  );
  private readonly watched = new Set<{ uri: vscode.Uri }>();
  private readonly listener: vscode.Disposable;
  private backlog: ProjectDeltas[] = [];

  constructor(workspace: Workspace) {
    this.listener = workspace.onDidChange(({ parts }) => {
      const idle = this.backlog.length === 0;
      for (const { project, deltas: all } of parts) {
        const deltas = all.filter(concernsFiles);
        for (let start = 0; start < deltas.length; start += eventsPerTurn) {
          this.backlog.push({ project, deltas: deltas.slice(start, start + eventsPerTurn) });
        }
      }
      if (idle) this.sendNext();
    });
  }

  eventOf(scheme: string): vscode.Event<vscode.FileChangeEvent[]> {
    return (this.emitters.get(scheme) ?? new vscode.EventEmitter<vscode.FileChangeEvent[]>()).event;
  }

  watch(uri: vscode.Uri): vscode.Disposable {
    const request = { uri };
    this.watched.add(request);
    return { dispose: () => this.watched.delete(request) };
  }

  fire(type: vscode.FileChangeType, uri: vscode.Uri): void {
    this.emitters.get(uri.scheme)?.fire([{ type, uri }]);
  }

  dispose(): void {
    this.backlog = [];
    disposeAll([this.listener, ...this.emitters.values()]);
  }

  private sendNext(): void {
    const next = this.backlog.shift();
    if (!next) return;
    // An entry may have been mounted or watched under the scheme that it had before Flatten was toggled.
    const inUse = [...mounts(), ...this.watched]
      .map(({ uri }) => uri)
      .filter(({ authority }) => authority === next.project.id);
    const events = next.deltas.map(({ kind, path }) => ({
      type: changeTypes[kind],
      uri: next.project.uriOf(path),
      top: path[0],
    }));
    for (const [scheme, emitter] of this.emitters) {
      const tops = new Set(inUse.filter((uri) => uri.scheme === scheme).map((uri) => pathOf(uri)[0]));
      const own = events.filter(({ uri, top }) => uri.scheme === scheme || tops.has(top));
      if (own.length > 0) emitter.fire(own.map(({ type, uri }) => ({ type, uri: uri.with({ scheme }) })));
    }
    if (this.backlog.length > 0) setImmediate(() => this.sendNext());
  }
}

/** A file system has no phantoms, and its files are no different for a diagnostic, a git state or an encoding. */
function concernsFiles({ hidden, phantom, what }: TreeDelta): boolean {
  return (
    !hidden &&
    !phantom &&
    !what?.every((aspect) => aspect === 'diagnostics' || aspect === 'git' || aspect === 'encoding')
  );
}
