import * as vscode from 'vscode';
import type { FileProblem } from '../../core/folders/definition/checkFoldersFile';
import type { FileEdit } from '../../core/folders/definition/editFoldersFile';
import { foldersFileVersion } from '../../core/folders/definition/names';
import { parseFoldersFile } from '../../core/folders/definition/parseFoldersFile';
import type { FoldersFile } from '../../core/folders/definition/types';
import { EntryTree } from '../../core/folders/tree/entryTree';
import type { Surroundings } from '../../core/folders/tree/layout';
import type { ShownPath } from '../../core/folders/tree/member';
import type { TreeServices } from '../../core/folders/tree/services';
import { messageOf } from '../../core/storage/errors';
import { Queue } from '../../core/util/async';
import { Emitter } from '../../core/util/events';
import { schemeOf } from '../platform/uris';
import { FoldersFileStore } from './foldersFileStore';

/** The folders file as it was last read. */
export interface Reading {
  readonly text: string;
  readonly problems: readonly FileProblem[];
  /** False if it has errors, so that the tree still shows an earlier one. */
  readonly usable: boolean;
}

/** A workspace folder with its folders file and the tree that the file defines. */
export class Project implements vscode.Disposable {
  readonly tree: EntryTree;
  readonly store: FoldersFileStore;
  private readonly readings = new Emitter<void>();
  readonly onDidRead = this.readings.event;

  private lastReading: Reading = { text: '', problems: [], usable: true };
  private lastGood: FoldersFile = { version: foldersFileVersion, entries: {} };
  /** What the tree was last defined from. */
  private applied: string | undefined;
  private readonly queue = new Queue();
  /** The scheme that each top-level name last had, for the deltas that tell of its removal. */
  private readonly schemes = new Map<string, string>();

  constructor(
    readonly id: string,
    readonly folder: vscode.WorkspaceFolder,
    readonly location: string,
    services: TreeServices,
    private readonly surroundings: () => Promise<Surroundings>,
  ) {
    this.tree = new EntryTree(services);
    this.store = new FoldersFileStore(services.disk, services.disk.paths.resolve(location, '.vscode/refold.json'));
  }

  get reading(): Reading {
    return this.lastReading;
  }

  /** The last definition without errors. */
  get file(): FoldersFile {
    return this.lastGood;
  }

  uriOf(path: ShownPath): vscode.Uri {
    const scheme = (path[0] === undefined ? undefined : this.schemes.get(path[0])) ?? 'refold-virtual';
    return vscode.Uri.from({ scheme, authority: this.id, path: `/${path.join('/')}` });
  }

  /** Reads the file and the settings again. `afresh` also rereads the disk and reassigns conflict names. */
  reload(afresh = false): Promise<void> {
    return this.queue.run(() => this.read(afresh));
  }

  /** Changes the file, and resolves once the tree shows the change. */
  edit(edit: FileEdit): Promise<void> {
    return this.queue.run(async () => {
      await this.store.edit(edit);
      await this.read(false);
    });
  }

  dispose(): void {
    this.tree.dispose();
  }

  private async read(afresh: boolean): Promise<void> {
    try {
      const text = await this.store.read();
      const { file, problems } = parseFoldersFile(text);
      this.lastGood = file ?? this.lastGood;
      this.lastReading = { text, problems, usable: file !== undefined };
    } catch (error) {
      const problem: FileProblem = { severity: 'error', message: messageOf(error), offset: 0, length: 0 };
      this.lastReading = { text: '', problems: [problem], usable: false };
    }
    const surroundings = await this.surroundings();
    const key = JSON.stringify([
      this.lastGood,
      { ...surroundings, paths: undefined, environment: surroundings.environment !== undefined },
    ]);
    if (afresh || key !== this.applied) {
      this.applied = key;
      for (const [name, entry] of Object.entries(this.lastGood.entries)) this.schemes.set(name, schemeOf(entry));
      await this.tree.define(this.lastGood, surroundings, afresh);
    }
    this.readings.fire();
  }
}
