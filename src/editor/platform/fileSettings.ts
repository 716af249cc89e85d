import * as vscode from 'vscode';
import { compileGlob, type Glob } from '../../core/folders/filters/glob';
import { hostPaths } from '../../core/storage/paths';
import { getOrCreate } from '../../core/util/collections';
import { Languages } from './languages';
import { locationOfUri, uriOfLocation } from './uris';

interface FolderSettings {
  readonly root: string | undefined;
  readonly encoding: string;
  readonly byLanguage: ReadonlyMap<string, string>;
  readonly locking: readonly Glob[];
  readonly unlocking: readonly Glob[];
}

/** What VS Code would make of a closed file. Settings are slow to read, so they are kept. */
export class FileSettings implements vscode.Disposable {
  /** Encodings chosen for connected buffers, which win over the settings. */
  readonly chosenEncodings = new Map<string, string>();
  private languages: Languages | undefined;
  private readonly byFolder = new Map<string, FolderSettings>();
  private readonly byDirectory = new Map<string, FolderSettings>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeConfiguration(() => this.forget()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => this.forget()),
    vscode.extensions.onDidChange(() => this.forget()),
  );

  languageOf(location: string): string {
    return (this.languages ??= new Languages()).of(location);
  }

  encodingOf(location: string): string {
    const { encoding, byLanguage } = this.settingsAt(location);
    const ofLanguage = byLanguage.size > 0 ? byLanguage.get(this.languageOf(location)) : undefined;
    return this.chosenEncodings.get(location) ?? ofLanguage ?? encoding;
  }

  isLocked(location: string): boolean {
    const { root, locking, unlocking } = this.settingsAt(location);
    if (locking.length === 0) return false;
    const names =
      (root === undefined ? undefined : hostPaths.below(root, location)) ?? hostPaths.steps(location).slice(1);
    const matches = (glob: Glob): boolean =>
      glob(
        names
          .slice(0, -1)
          .map((name) => `${name}/`)
          .join(''),
        names.at(-1) ?? '',
        false,
      );
    return locking.some(matches) && !unlocking.some(matches);
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private settingsAt(location: string): FolderSettings {
    return getOrCreate(this.byDirectory, hostPaths.parent(location), () => {
      const uri = uriOfLocation(hostPaths.parent(location));
      const folder = vscode.workspace.getWorkspaceFolder(uri)?.uri;
      return getOrCreate(this.byFolder, folder?.toString() ?? '', () =>
        readSettings(folder ?? uri, folder && locationOfUri(folder)),
      );
    });
  }

  private forget(): void {
    this.languages = undefined;
    this.byFolder.clear();
    this.byDirectory.clear();
  }
}

function readSettings(uri: vscode.Uri, root: string | undefined): FolderSettings {
  const files = vscode.workspace.getConfiguration('files', uri);
  const ofLanguage = (languageId: string): string =>
    vscode.workspace.getConfiguration('files', { uri, languageId }).get('encoding', 'utf8');
  const globs = (key: string): Glob[] =>
    Object.entries(files.get<Record<string, boolean>>(key, {})).flatMap(([glob, on]) =>
      on ? compileGlob(glob, hostPaths.ignoreCase, true) : [],
    );
  return {
    root,
    encoding: files.get('encoding', 'utf8'),
    byLanguage: new Map(files.inspect('encoding')?.languageIds?.map((id) => [id, ofLanguage(id)])),
    locking: globs('readonlyInclude'),
    unlocking: globs('readonlyExclude'),
  };
}
