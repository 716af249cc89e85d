import * as vscode from 'vscode';
import { getOrCreate } from '../../core/util/collections';
import { hostPaths } from '../../core/storage/paths';
import { uriOfLocation } from '../workspace/uris';
import { Languages } from './languages';

/** The language and encoding that VS Code would give a closed file. Settings are slow to read, so they are kept. */
export class FileSettings implements vscode.Disposable {
  /** Encodings chosen for connected buffers, which win over the settings. */
  readonly chosenEncodings = new Map<string, string>();
  private languages: Languages | undefined;
  private readonly byFolder = new Map<string, { encoding: string; byLanguage: Map<string, string> }>();
  private readonly byDirectory = new Map<string, vscode.WorkspaceFolder | null>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeConfiguration(() => this.forget()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => this.forget()),
    vscode.extensions.onDidChange(() => this.forget()),
  );

  languageOf(location: string): string {
    return (this.languages ??= new Languages()).of(location);
  }

  encodingOf(location: string): string {
    const chosen = this.chosenEncodings.get(location);
    if (chosen !== undefined) return chosen;
    const directory = hostPaths.parent(location);
    const folder = getOrCreate(
      this.byDirectory,
      directory,
      () => vscode.workspace.getWorkspaceFolder(uriOfLocation(directory)) ?? null,
    );
    const uri = folder?.uri ?? uriOfLocation(directory);
    const { encoding, byLanguage } = getOrCreate(this.byFolder, folder?.uri.toString() ?? '', () => {
      const files = vscode.workspace.getConfiguration('files', uri);
      const ids = files.inspect('encoding')?.languageIds ?? [];
      const ofLanguage = (languageId: string): string =>
        vscode.workspace.getConfiguration('files', { uri, languageId }).get('encoding', 'utf8');
      return { encoding: files.get('encoding', 'utf8'), byLanguage: new Map(ids.map((id) => [id, ofLanguage(id)])) };
    });
    return (byLanguage.size > 0 ? byLanguage.get(this.languageOf(location)) : undefined) ?? encoding;
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private forget(): void {
    this.languages = undefined;
    this.byFolder.clear();
    this.byDirectory.clear();
  }
}
