import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { importProject } from '../../../core/eclipse/importProject';
import { readProjectFile, type ProjectDescription } from '../../../core/eclipse/projectFile';
import { readDefinitionBytes } from '../../../core/folders/definition/parseFoldersFile';
import type { EntryLayout } from '../../../core/folders/tree/layout';
import { watchLocation } from '../../../core/storage/watchLocation';
import { Coalescer, Queue } from '../../../core/util/async';
import { disposeAll, type Disposable } from '../../../core/util/events';
import { counted } from '../../../core/util/words';
import type { Workspace } from '../../folders/workspace';
import { logError, showError } from '../../platform/log';
import { uriOfLocation } from '../../platform/uris';
import { sourceOf } from './eclipseCommands';

/** By the location of each `.project` that has been offered or imported: a hash of what it would import. */
const seenKey = 'eclipseProjects';
/** Eclipse and git write a file in several steps. */
const quietMs = 500;

/** Offers to import a workspace folder's `.project`, and to import one again when its links or filters have changed. */
export class EclipseOffers implements Disposable {
  /** Has no watch for a file that is not imported, which is looked at only once. */
  private readonly known = new Map<string, Disposable | undefined>();
  private readonly due = new Set<string>();
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.queue.run(() => this.look()).catch(logError), quietMs);
  private readonly listener: Disposable;

  constructor(
    private readonly workspace: Workspace,
    private readonly memory: vscode.Memento,
  ) {
    this.listener = workspace.onDidChangeState(() => this.coalescer.request());
  }

  dispose(): void {
    disposeAll([this.listener, this.coalescer, ...this.known.values()]);
  }

  private async look(): Promise<void> {
    const { disk, projects, ready } = this.workspace;
    await ready;
    const imported = new Map<string, EntryLayout>();
    for (const entry of projects.flatMap(({ tree }) => tree.entries)) {
      const source = sourceOf(entry);
      const mayRead = source && (vscode.workspace.isTrusted || this.workspace.projectAround(source));
      if (mayRead) imported.set(source, entry);
    }
    const own = projects.map(({ location }) => disk.paths.child(location, '.project'));
    for (const location of new Set([...this.known.keys(), ...own, ...imported.keys()])) {
      const watch = this.known.get(location);
      if (!this.known.has(location)) this.due.add(location);
      if (!imported.has(location)) {
        watch?.dispose();
        this.known.set(location, undefined);
      } else if (!watch) {
        const changed = (): void => (this.due.add(location), this.coalescer.request());
        this.known.set(location, watchLocation(disk, location, changed));
        this.due.add(location);
      }
      if (this.due.delete(location)) await this.check(location, imported.get(location));
    }
  }

  private async check(location: string, entry: EntryLayout | undefined): Promise<void> {
    // What is wrong with a file is said when the user imports it.
    const description = await readDefinitionBytes(this.workspace.disk, location)
      .then(readProjectFile)
      .catch(() => undefined);
    if (!description) return;
    const { links, filters, entry: content } = importProject(description, '.');
    const seen = this.memory.get<Record<string, string>>(seenKey, {});
    const [before, now] = [seen[location], createHash('sha256').update(JSON.stringify(content)).digest('hex')];
    if (entry ? before === now : before !== undefined || links + filters === 0) return;
    await this.memory.update(seenKey, { ...seen, [location]: now });
    if (!entry) {
      const name = description.name || this.workspace.disk.paths.name(this.workspace.disk.paths.parent(location));
      const parts = [...(links ? [counted(links, 'link')] : []), ...(filters ? [counted(filters, 'filter')] : [])];
      offer(
        `The Eclipse project '${name}' has ${parts.join(' and ')}. Refold can show it as Eclipse does.`,
        'Import',
        location,
      );
    } else if (before !== undefined && !isUpToDate(entry, description)) {
      const message = `The Eclipse project of '${entry.path.join('/')}' has changed. Importing it again replaces the entry, with any edits of yours.`;
      offer(message, 'Import Again', location);
    }
  }
}

/** As after a pull that brought both files. */
function isUpToDate({ settings }: EntryLayout, description: ProjectDescription): boolean {
  const plain = (value: object): unknown => JSON.parse(JSON.stringify({ ...value, eclipseProject: undefined }));
  return isDeepStrictEqual(plain(settings), plain(importProject(description, settings.target ?? '.').entry));
}

function offer(message: string, action: string, location: string): void {
  const ask = async (): Promise<void> => {
    if (await vscode.window.showInformationMessage(message, action))
      await vscode.commands.executeCommand('refold.importEclipseProject', uriOfLocation(location));
  };
  ask().catch(showError);
}
