import * as vscode from 'vscode';
import type { FileProblem } from '../../core/folders/definition/checkFoldersFile';
import {
  removeValue,
  renameKey,
  setSource,
  sourceOf,
  type FileEdit,
} from '../../core/folders/definition/editFoldersFile';
import { foldersFileVersion } from '../../core/folders/definition/names';
import { parseFoldersFile } from '../../core/folders/definition/parseFoldersFile';
import type { FoldersFile } from '../../core/folders/definition/types';
import { EntryTree } from '../../core/folders/tree/entryTree';
import type { Surroundings } from '../../core/folders/tree/layout';
import type { ShownPath } from '../../core/folders/tree/member';
import type { TreeServices } from '../../core/folders/tree/services';
import { messageOf, refuse, ResourceError } from '../../core/storage/errors';
import { foldName, hostPaths } from '../../core/storage/paths';
import { Queue } from '../../core/util/async';
import { Emitter } from '../../core/util/events';
import { schemeOf } from '../platform/uris';
import { FoldersFileStore } from './foldersFileStore';
import { PersonalStore, type States } from './personalStore';

/** Where a top-level entry is kept, with all that is in it: in the folders file, or for this user only. */
export type Home = 'shared' | 'personal';

/** The folders file as it was last read. */
export interface Reading {
  readonly text: string;
  readonly problems: readonly FileProblem[];
  /** False if it has errors, so that the tree still shows an earlier one. */
  readonly usable: boolean;
}

/** A workspace folder with its folders file, the user's own entries, and the tree that they define. */
export class Project implements vscode.Disposable {
  readonly tree: EntryTree;
  readonly store: FoldersFileStore;
  readonly personal: PersonalStore;
  private readonly creations = new Emitter<string>();
  /** Tells the entry for which the folders file was made. */
  readonly onDidCreateFile = this.creations.event;
  private readonly readings = new Emitter<void>();
  readonly onDidRead = this.readings.event;

  private lastReading: Reading = { text: '', problems: [], usable: true };
  private lastGood: FoldersFile = { version: foldersFileVersion, entries: {} };
  private personalEntries: FoldersFile['entries'] = {};
  /** Why the user's own entries cannot be shown. */
  personalProblem: string | undefined;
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
    states: States,
    private readonly surroundings: () => Promise<Surroundings>,
  ) {
    this.tree = new EntryTree(services);
    this.store = new FoldersFileStore(services.disk, services.disk.paths.resolve(location, '.vscode/refold.json'));
    this.personal = new PersonalStore(states, folder.uri);
  }

  get reading(): Reading {
    return this.lastReading;
  }

  /** The last definition without errors, with the user's own entries. */
  get file(): FoldersFile {
    const entries = Object.create(null) as FoldersFile['entries'];
    return { ...this.lastGood, entries: Object.assign(entries, this.lastGood.entries, this.personalEntries) };
  }

  /** @param usual For a name that no entry has yet. */
  homeOf([name]: ShownPath, usual = homeOfNewEntries()): Home {
    if (name === undefined) return 'shared';
    const spelt = this.tree.top.entryNamed(name)?.path[0];
    return spelt === undefined ? usual : Object.hasOwn(this.personalEntries, spelt) ? 'personal' : 'shared';
  }

  textIn(home: Home): Promise<string> {
    return (home === 'shared' ? this.store : this.personal).read();
  }

  uriOf(path: ShownPath): vscode.Uri {
    const scheme = (path[0] === undefined ? undefined : this.schemes.get(path[0])) ?? 'refold-virtual';
    return vscode.Uri.from({ scheme, authority: this.id, path: `/${path.join('/')}` });
  }

  /** Reads the file and the settings again. `afresh` also rereads the disk and reassigns conflict names. */
  reload(afresh = false): Promise<void> {
    return this.queue.run(() => this.read(afresh));
  }

  /**
   * Changes a definition, and resolves once the tree shows the change.
   * @param path What the edit is about. Empty for the folders file as a whole.
   */
  edit(path: ShownPath, edit: FileEdit, home = this.homeOf(path)): Promise<void> {
    return this.queue.run(async () => {
      const others = home === 'shared' ? this.personalEntries : this.lastGood.entries;
      const checked: FileEdit = (text) => withoutClash(edit(text), others);
      if (home === 'personal') await this.personal.edit(checked);
      const created = home === 'shared' && (await this.store.edit(checked)).created;
      await this.read(false);
      if (created && path[0] !== undefined) this.creations.fire(path[0]);
    });
  }

  /** Moves a top-level entry as it is written. Its URIs stay. A folders file that is left blank goes. */
  moveHome(name: string, home: Home): Promise<void> {
    return this.queue.run(async () => {
      if (this.homeOf([name]) === home) return;
      if (this.store.hasUnsavedEdits) refuse('refold.json has unsaved edits. Save it, then try again.');
      const [from, to] = home === 'personal' ? [this.store, this.personal] : [this.personal, this.store];
      const place = ['entries', name];
      const source = sourceOf(await from.read(), place);
      // The copy comes first, so that a failure leaves the entry in at least one.
      await to.edit((text) => setSource(withoutClash(text, { [name]: {} }), place, source));
      try {
        await from.edit((text) => removeValue(text, place));
      } catch (error) {
        await to.edit((text) => removeValue(text, place));
        throw error;
      }
      if (home === 'personal') await this.store.removeIfBlank();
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
    await this.readPersonal();
    const { file } = this;
    const surroundings = await this.surroundings();
    const key = JSON.stringify([
      file,
      { ...surroundings, paths: undefined, environment: surroundings.environment !== undefined },
    ]);
    if (afresh || key !== this.applied) {
      this.applied = key;
      for (const [name, entry] of Object.entries(file.entries)) this.schemes.set(name, schemeOf(entry));
      await this.tree.define(file, surroundings, afresh);
    }
    this.readings.fire();
  }

  /** An entry gives up its name if the folders file has come to use it, as after a pull. */
  private async readPersonal(): Promise<void> {
    const { file, problems } = parseFoldersFile(await this.personal.read());
    this.personalEntries = file?.entries ?? {};
    this.personalProblem = problems.find(({ severity }) => severity === 'error')?.message;
    const clash = clashOf(this.personalEntries, this.lastGood.entries);
    if (clash === undefined) return;
    let name = `${clash} (mine)`;
    for (let count = 2; clashOf({ [name]: {} }, this.file.entries); count++) name = `${clash} (mine ${count})`;
    await this.personal.edit((text) => renameKey(text, ['entries', clash], name));
    return this.readPersonal();
  }
}

function homeOfNewEntries(): Home {
  return vscode.workspace.getConfiguration('refold').get('newEntries') === 'personal' ? 'personal' : 'shared';
}

function clashOf(entries: FoldersFile['entries'], others: FoldersFile['entries']): string | undefined {
  const keyOf = (name: string): string => foldName(name, hostPaths.ignoreCase);
  const taken = new Set(Object.keys(others).map(keyOf));
  return Object.keys(entries).find((name) => taken.has(keyOf(name)));
}

function withoutClash(text: string, others: FoldersFile['entries']): string {
  const clash =
    Object.keys(others).length > 0 ? clashOf(parseFoldersFile(text).file?.entries ?? {}, others) : undefined;
  if (clash === undefined) return text;
  throw new ResourceError('FileExists', `An entry named '${clash}' is already there. Choose another name.`);
}
