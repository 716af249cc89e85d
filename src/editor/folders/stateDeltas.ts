import * as vscode from 'vscode';
import type { Aspect } from '../../core/folders/aspects';
import { hides } from '../../core/folders/tree/marks';
import type { TreeDelta } from '../../core/folders/tree/member';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import { mapBounded, Queue } from '../../core/util/async';
import { disposeAll } from '../../core/util/events';
import { logError } from '../platform/log';
import { locationOfUri } from '../platform/uris';
import { phantomsOf, showsChangedFiles, type Phantom } from './phantoms';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** Makes deltas of what changes without a trace on disk: encodings, diagnostics, git states and phantoms. */
export class StateDeltas implements vscode.Disposable {
  /** How many want deltas of diagnostics. Those come at every keystroke, so they are not made for nobody. */
  listeners = 0;
  private readonly encodings = new WeakMap<vscode.TextDocument, string>();
  private readonly phantoms = new Map<string, Phantom[]>();
  private readonly queue = new Queue();
  private readonly disposables: vscode.Disposable[];

  constructor(private readonly workspace: Workspace) {
    const noteEncoding = (document: vscode.TextDocument): void => {
      const before = this.encodings.get(document);
      this.encodings.set(document, document.encoding);
      if (before !== undefined && before !== document.encoding) this.report('encoding', [locationOfUri(document.uri)]);
    };
    vscode.workspace.textDocuments.forEach(noteEncoding);
    this.disposables = [
      vscode.workspace.onDidOpenTextDocument(noteEncoding),
      vscode.workspace.onDidChangeTextDocument(({ document }) => noteEncoding(document)),
      vscode.languages.onDidChangeDiagnostics(
        ({ uris }) => this.listeners > 0 && this.report('diagnostics', uris.map(locationOfUri)),
      ),
      workspace.git.onDidChange((locations) => {
        this.report('git', locations);
        this.updatePhantoms();
      }),
      workspace.onDidChangeState(() => this.updatePhantoms()),
    ];
  }

  report(aspect: Aspect, locations: readonly (string | undefined)[]): void {
    this.forEachProject((project) =>
      mapBounded(locations, async (location) => {
        for (const path of location === undefined ? [] : await project.tree.aliasesOf(location, 'none')) {
          const found = await project.tree.find(path);
          if (!found) continue;
          const { member, parent } = found;
          this.workspace.deltas.add(project, [
            { kind: 'changed', what: [aspect], path, member, hidden: hides(parent.marksOf(member)) },
          ]);
        }
      }),
    );
  }

  dispose(): void {
    disposeAll(this.disposables);
  }

  private updatePhantoms(): void {
    this.forEachProject(async (project) => {
      for (const { path, link } of project.tree.entries) {
        const folder = link?.tree ? (await project.tree.find(path))?.folder : undefined;
        if (folder?.loaded && showsChangedFiles(folder)) await this.comparePhantoms(project, folder);
      }
    });
  }

  private async comparePhantoms(project: Project, folder: ShownFolder): Promise<void> {
    const key = [project.id, ...folder.path].join('/');
    const [before, now] = [this.phantoms.get(key) ?? [], await phantomsOf(this.workspace, folder)];
    this.phantoms.set(key, now);
    const onlyIn = (kind: TreeDelta['kind'], these: Phantom[], others: Phantom[]): TreeDelta[] => {
      const names = new Set(others.map(({ name }) => name));
      return these
        .filter(({ name }) => !names.has(name))
        .map((member) => ({ kind, member, path: [...folder.path, member.name], phantom: true }));
    };
    this.workspace.deltas.add(project, [...onlyIn('removed', before, now), ...onlyIn('added', now, before)]);
  }

  private forEachProject(work: (project: Project) => Promise<unknown>): void {
    const used = this.workspace.projects.filter(({ tree }) => tree.entries.length > 0);
    if (used.length > 0) this.queue.run(() => Promise.all(used.map(work))).catch(logError);
  }
}
