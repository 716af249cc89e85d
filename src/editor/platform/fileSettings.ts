import * as vscode from 'vscode';
import { compileEditorGlob, type Glob } from '../../core/folders/filters/glob';
import type { Indentation } from '../../core/refactorings/snippets';
import { hostPaths } from '../../core/storage/paths';
import { getOrCreate, present } from '../../core/util/collections';
import { Languages } from './languages';
import { locationOfUri, uriOfLocation } from './uris';

interface PathPattern {
  readonly glob: Glob;
  readonly absolute: boolean;
}

interface FolderSettings {
  readonly root: string | undefined;
  readonly encoding: string;
  readonly byLanguage: ReadonlyMap<string, string>;
  readonly guesses: boolean;
  readonly guessesByLanguage: ReadonlyMap<string, boolean>;
  readonly locking: readonly PathPattern[];
  readonly unlocking: readonly PathPattern[];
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
    return (byLanguage.size > 0 ? byLanguage.get(this.languageOf(location)) : undefined) ?? encoding;
  }

  guessesEncoding(location: string): boolean {
    const { guesses, guessesByLanguage: byLanguage } = this.settingsAt(location);
    return (byLanguage.size > 0 ? byLanguage.get(this.languageOf(location)) : undefined) ?? guesses;
  }

  /** In every workspace folder and outside them, for every language. */
  get areAllUtf8(): boolean {
    const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => locationOfUri(uri) ?? []);
    const all = [...folders, hostPaths.resolve('/')].map((folder) => this.settingsAt(hostPaths.child(folder, 'file')));
    const encodings = [
      ...this.chosenEncodings.values(),
      ...all.flatMap(({ encoding, byLanguage }) => [encoding, ...byLanguage.values()]),
    ];
    const guessing = all.flatMap(({ guesses, guessesByLanguage }) => [guesses, ...guessesByLanguage.values()]);
    return encodings.every((encoding) => encoding.startsWith('utf8')) && !guessing.includes(true);
  }

  indentationOf(location: string): Indentation {
    const editor = vscode.workspace.getConfiguration('editor', {
      uri: uriOfLocation(location),
      languageId: this.languageOf(location),
    });
    return {
      insertSpaces: editor.get('insertSpaces', true),
      tabSize: editor.get('tabSize', 4),
      detect: editor.get('detectIndentation', true),
    };
  }

  /** As in VS Code, a pattern is tried on the path from the workspace folder, unless it is absolute. */
  isLocked(location: string): boolean {
    const { root, locking, unlocking } = this.settingsAt(location);
    if (locking.length === 0) return false;
    const whole = hostPaths.withSlashes(location).replace(/^\//, '').split('/');
    const inFolder = (root === undefined ? undefined : hostPaths.below(root, location)) ?? whole;
    const matches = ({ glob, absolute }: PathPattern): boolean => {
      const names = absolute ? whole : inFolder;
      return glob([...names.slice(0, -1), ''].join('/'), present(names.at(-1)), false);
    };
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
  const byLanguage = <T>(key: string, fallback: T): Map<string, T> =>
    new Map(
      files
        .inspect(key)
        ?.languageIds?.map((languageId) => [
          languageId,
          vscode.workspace.getConfiguration('files', { uri, languageId }).get(key, fallback),
        ]),
    );
  const globs = (key: string): PathPattern[] =>
    Object.entries(files.get<Record<string, boolean>>(key, {})).flatMap(([glob, on]) =>
      on ? { glob: compileEditorGlob(glob, hostPaths.ignoreCase, true), absolute: hostPaths.isAbsolute(glob) } : [],
    );
  return {
    root,
    encoding: files.get('encoding', 'utf8'),
    byLanguage: byLanguage('encoding', 'utf8'),
    guesses: files.get('autoGuessEncoding', false),
    guessesByLanguage: byLanguage('autoGuessEncoding', false),
    locking: globs('readonlyInclude'),
    unlocking: globs('readonlyExclude'),
  };
}
