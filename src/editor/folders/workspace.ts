import os from 'node:os';
import * as vscode from 'vscode';
import type { ExcludeSetting } from '../../core/folders/filters/editorExcludes';
import { PatternWorker } from '../../core/folders/filters/patternWorker';
import { Repositories } from '../../core/folders/filters/repositories';
import { FileOperations } from '../../core/folders/operations/fileOperations';
import { EntryTree, type Reading, type Resource } from '../../core/folders/tree/entryTree';
import type { Surroundings } from '../../core/folders/tree/layout';
import type { ShownPath } from '../../core/folders/tree/member';
import type { TreeServices } from '../../core/folders/tree/services';
import type { Disk } from '../../core/storage/disk';
import { ResourceError } from '../../core/storage/errors';
import { canonicalLocation } from '../../core/storage/identity';
import { present } from '../../core/util/collections';
import { disposeAll, Emitter } from '../../core/util/events';
import type { WorkerPool } from '../../core/workers/pool';
import type { ChangeService } from '../changes/changeService';
import { gitProgram } from '../platform/gitApi';
import { GitState } from '../platform/gitState';
import { logError } from '../platform/log';
import { isRefoldUri, locationOfUri, pathOf, projectIds } from '../platform/uris';
import { DeltaHub } from './deltaHub';
import type { States } from './personalStore';
import { Project } from './project';
import { showScanProgress } from './scanProgress';

/** A resource with the project that it is in. */
export interface Found extends Resource {
  readonly project: Project;
}

/** The projects of this window, kept in step with its folders and settings. */
export class Workspace implements vscode.Disposable {
  readonly git: GitState;
  readonly files: FileOperations;
  readonly disk: Disk;
  readonly deltas = new DeltaHub();
  readonly onDidChange = this.deltas.onDidChange;
  private readonly states = new Emitter<void>();
  /** Fires when projects, definitions or problems have changed. */
  readonly onDidChangeState = this.states.event;
  private readonly creations = new Emitter<{ project: Project; name: string }>();
  /** Tells the entry for which a folders file was made. */
  readonly onDidCreateFile = this.creations.event;
  /** Resolves once every folders file has been read. */
  ready: Promise<unknown> = Promise.resolve();

  private all: Project[] = [];
  private readonly patterns: PatternWorker;
  readonly services: TreeServices;
  private readonly disposables: vscode.Disposable[];

  constructor(
    readonly changes: ChangeService,
    readonly pool: WorkerPool,
    private readonly memory: States,
  ) {
    this.patterns = new PatternWorker(pool);
    const disk = (this.disk = changes.disk);
    this.git = new GitState(disk);
    this.services = {
      disk,
      pool,
      patterns: this.patterns,
      gitState: (filter, folder) => this.git.testFor(filter, folder),
      onDidChangeGitState: this.git.onDidChange,
      repositories: new Repositories(disk, { program: gitProgram, isTrusted: () => vscode.workspace.isTrusted }),
      conflictStyle: () => vscode.workspace.getConfiguration('refold').get('conflictNames', 'suffix'),
      scanStarted: showScanProgress,
      logError,
    };
    this.files = new FileOperations({
      disk,
      sync: (locations) => this.sync(locations),
      perform: (change, options) => changes.engine.perform(change, options),
      performUnrecorded: (change) => changes.engine.performUnrecorded(change),
    });
    changes.editors.documents.locate = (uri) => this.locationOf(uri);
    this.disposables = [this.git, this.deltas, ...this.listen()];
    this.updateProjects();
  }

  get projects(): readonly Project[] {
    return this.all;
  }

  /** The workspace's folders, and what their entries link to. */
  get reach(): string[] {
    return this.all.flatMap(({ location, tree }) => [
      location,
      ...tree.entries.flatMap(({ link }) => link?.spec.target ?? []),
    ]);
  }

  /** The project whose folder holds a location most closely. */
  projectAround(location: string): Project | undefined {
    const around = this.all.filter((project) => this.disk.paths.contains(project.location, location));
    return around.sort((a, b) => b.location.length - a.location.length)[0];
  }

  /** Any of the three schemes finds an entry, so that a URI keeps working when Flatten is toggled. */
  async address(uri: vscode.Uri): Promise<{ project: Project; path: ShownPath }> {
    await this.ready;
    const id = uri.authority.toLowerCase();
    const project =
      this.all.find((each) => each.id === id) ?? this.all.find(({ folder }) => projectIds(folder.uri)[1] === id);
    if (project && isRefoldUri(uri)) return { project, path: pathOf(uri) };
    throw new ResourceError(
      'FileNotFound',
      `'${uri.toString(true)}' belongs to no folder of this workspace. Add that folder again.`,
    );
  }

  async get(uri: vscode.Uri): Promise<Found> {
    const { project, path } = await this.address(uri);
    return { project, ...(await project.tree.get(path)) };
  }

  /** The location that a real or a Refold URI stands for, if there is one. */
  async locationOf(uri: vscode.Uri): Promise<string | undefined> {
    return isRefoldUri(uri) ? (await this.get(uri).catch(() => undefined))?.member.location : locationOfUri(uri);
  }

  async aliasesOf(location: string, reading?: Reading): Promise<vscode.Uri[]> {
    await this.ready;
    const aliases = this.all.map(async (project) =>
      (await project.tree.aliasesOf(location, reading)).map((path) => project.uriOf(path)),
    );
    return (await Promise.all(aliases)).flat();
  }

  /** Makes every folder show the changes at these locations now. `how` is `content` if no name has changed. */
  async sync(locations: readonly string[], how?: 'content' | 'name'): Promise<void> {
    await this.deltas.together(() => Promise.all(this.all.map(({ tree }) => tree.sync(locations, how))));
  }

  async refresh(): Promise<void> {
    this.patterns.forgive();
    this.services.repositories.forget();
    await this.deltas.together(() => Promise.all(this.all.map((project) => project.reload(true))));
  }

  /** A tree for reading a real folder once. The caller defines and disposes it. */
  async createUnwatchedTree(location: string): Promise<{ tree: EntryTree; surroundings: Surroundings }> {
    const project = this.projectAround(location);
    const services = { ...this.services, watching: false, scanStarted: () => undefined };
    return {
      tree: new EntryTree(services),
      surroundings: await this.surroundingsOf(project?.folder, project?.location ?? location),
    };
  }

  dispose(): void {
    disposeAll([...this.disposables, ...this.all]);
  }

  private listen(): vscode.Disposable[] {
    const reload = (projects = this.all): void => projects.forEach((project) => void project.reload().catch(logError));
    const touched = (uri: vscode.Uri): void =>
      reload(
        this.all.filter(({ store }) => this.disk.paths.contains(locationOfUri(uri) ?? uri.toString(), store.location)),
      );
    // A plain glob listens to the watcher that VS Code has on the workspace anyway, and starts no other.
    const watcher = vscode.workspace.createFileSystemWatcher('**/{.vscode,refold.json}');
    const { workspace } = vscode;
    const noLongerUnsaved = (document: vscode.TextDocument): void => {
      if ((document.isClosed || !document.isDirty) && this.all.some(({ store }) => store.showsUnsavedText))
        touched(document.uri);
    };
    return [
      watcher,
      watcher.onDidCreate(touched),
      watcher.onDidChange(touched),
      watcher.onDidDelete(touched),
      workspace.onDidSaveTextDocument(({ uri }) => touched(uri)),
      workspace.onDidChangeTextDocument(({ document }) => noLongerUnsaved(document)),
      workspace.onDidCloseTextDocument(noLongerUnsaved),
      workspace.onDidChangeWorkspaceFolders(() => this.updateProjects()),
      workspace.onDidGrantWorkspaceTrust(() => (this.services.repositories.forget(), reload())),
      workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration('refold.conflictNames')) this.refresh().catch(logError);
        else if (['refold.pathVariables', 'files.exclude'].some((key) => change.affectsConfiguration(key))) reload();
      }),
    ];
  }

  private updateProjects(): void {
    const folders = (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => locationOfUri(uri) !== undefined);
    const isOf = (project: Project, folder: vscode.WorkspaceFolder): boolean =>
      project.folder.uri.toString() === folder.uri.toString();
    const kept = this.all.filter((project) => folders.some((folder) => isOf(project, folder)));
    disposeAll(this.all.filter((project) => !kept.includes(project)));
    const ids = new Set(kept.map(({ id }) => id));
    this.all = folders.map(
      (folder) => kept.find((project) => isOf(project, folder)) ?? this.createProject(folder, ids),
    );
    this.ready = Promise.all(this.all.map((project) => project.reload().catch(logError))).then(() =>
      this.states.fire(),
    );
  }

  private createProject(folder: vscode.WorkspaceFolder, ids: Set<string>): Project {
    const [plain, unique] = projectIds(folder.uri);
    const id = ids.has(plain) ? unique : plain;
    ids.add(id);
    const location = present(locationOfUri(folder.uri));
    const project = new Project(id, folder, location, this.services, this.memory, () =>
      this.surroundingsOf(folder, location),
    );
    project.onDidCreateFile((name) => this.creations.fire({ project, name }));
    project.tree.onDidChange((deltas) => this.deltas.add(project, deltas));
    project.tree.onDidChangeState(() => this.states.fire());
    project.onDidRead(() => this.states.fire());
    return project;
  }

  async surroundingsOf(folder: vscode.WorkspaceFolder | undefined, location: string): Promise<Surroundings> {
    const { isTrusted } = vscode.workspace;
    const roots = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => locationOfUri(uri) ?? []);
    return {
      paths: this.disk.paths,
      workspaceFolder: location,
      userHome: os.homedir(),
      environment: isTrusted ? process.env : undefined,
      overrides: { ...vscode.workspace.getConfiguration('refold').get<Record<string, string>>('pathVariables') },
      filesExclude: { ...vscode.workspace.getConfiguration('files', folder).get<ExcludeSetting>('exclude') },
      confinedTo: isTrusted ? undefined : await Promise.all(roots.map((root) => canonicalLocation(this.disk, root))),
    };
  }
}
