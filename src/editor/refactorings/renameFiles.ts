import * as vscode from 'vscode';
import type { Move } from '../../core/folders/deltas';
import { limits } from '../../core/limits';
import { readRenameList } from '../../core/refactorings/renameList';
import type { Disk } from '../../core/storage/disk';
import { refuse } from '../../core/storage/errors';
import { RealFiles } from '../../core/storage/identity';
import { mapBounded } from '../../core/util/async';
import { byCodeUnits, present } from '../../core/util/collections';
import { disposeAll } from '../../core/util/events';
import { counted } from '../../core/util/words';
import { fixedFiles } from '../platform/fixedFiles';
import { allTabs, uriOfTab } from '../platform/tabs';
import { askFolder, registerCommands, scopesOf, type CommandContext } from '../view/commands/context';
import type { MovePreviews } from './moves/movePreviews';
import { filesIn } from './scope';

const scheme = 'refold-rename';

interface List {
  /** The folder that the lines are relative to. */
  readonly base: string;
  readonly files: readonly string[];
  bytes: Uint8Array;
  modified: number;
}

/** Rename Files with Preview: the paths of the selected files as lines of a document, to be edited like any text. */
export class RenameFiles implements vscode.Disposable {
  private readonly lists = new Map<string, List>();
  private readonly diagnostics = vscode.languages.createDiagnosticCollection('refold-rename');
  private readonly disposables: vscode.Disposable[];

  constructor(
    private readonly context: CommandContext,
    private readonly previews: MovePreviews,
  ) {
    const lens = (document: vscode.TextDocument): vscode.CodeLens[] => [
      new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), {
        title: 'Edit the paths, one file a line, then: Preview Renames',
        command: 'refold.previewRenames',
        arguments: [document.uri],
      }),
    ];
    this.disposables = [
      this.diagnostics,
      vscode.workspace.registerFileSystemProvider(scheme, this.provider(), { isCaseSensitive: true }),
      vscode.languages.registerCodeLensProvider({ scheme }, { provideCodeLenses: lens }),
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) =>
          document.uri.scheme === scheme && this.diagnostics.get(document.uri)?.length && this.check(document),
      ),
      ...registerCommands(
        context,
        {
          renameFiles: (_, targets) => this.start(targets),
          previewRenames: (_, [uri = vscode.window.activeTextEditor?.document.uri]) => this.preview(uri),
        },
        scopesOf,
      ),
    ];
  }

  dispose(): void {
    disposeAll(this.disposables);
  }

  private async start(targets: readonly vscode.Uri[]): Promise<void> {
    const { workspace } = this.context;
    const { paths } = workspace.disk;
    const chosen = targets.length > 0 ? targets : await askFolder(this.context, 'Rename Its Files');
    if (chosen.length === 0) return;
    const names = [...new Set(await filesIn(workspace, chosen))].sort(byCodeUnits);
    if (names.length === 0) refuse('There are no files here to rename.');
    if (names.length > limits.renamedFiles)
      refuse(`That is more than the limit of ${counted(limits.renamedFiles, 'file')} for one list. Select fewer.`);
    const files = await oncePerName(workspace.disk, names);
    const odd = files.find((file) => /[\r\n]/.test(file));
    if (odd) refuse(`'${odd}' has a line break in its name, so it cannot be a line. Rename it by itself first.`);
    const common = paths
      .ancestors(present(files[0]))
      .find((folder) => files.every((file) => paths.contains(folder, file)));
    const base =
      common ?? refuse('These files are on different drives or file systems. Rename those of one at a time.');
    const uri = vscode.Uri.from({
      scheme,
      path: `/${crypto.randomUUID().slice(0, 8)}/Rename files in ${paths.name(base)}`,
    });
    this.lists.set(uri.path, {
      base,
      files,
      bytes: Buffer.from(`\ufeff${files.map((file) => `${paths.relative(base, file)}\n`).join('')}`),
      modified: Date.now(),
    });
    await vscode.window.showTextDocument(uri, { preview: false });
  }

  private async preview(uri: vscode.Uri | undefined): Promise<void> {
    if (!uri || !this.lists.has(uri.path))
      refuse('This list belongs to an earlier window. Select the files, and start Rename Files with Preview again.');
    const document = await vscode.workspace.openTextDocument(uri);
    const moves = this.check(document);
    if (!moves)
      refuse(
        `The list has ${counted(this.diagnostics.get(uri)?.length ?? 0, 'problem')}, marked in it. Nothing was renamed.`,
      );
    if (moves.length === 0) refuse('No path has been changed yet. Edit the lines first.');
    await document.save();
    const name = `Rename ${counted(moves.length, 'file')}`;
    const afterApply = async (): Promise<void> => {
      this.lists.delete(uri.path);
      await vscode.window.tabGroups.close(
        allTabs().filter((tab) => uriOfTab(tab)?.toString() === uri.toString()),
        true,
      );
    };
    await this.previews.show('Rename Files', { name, moves }, { afterApply });
  }

  /** Marks every problem of a list. Gives its moves if it has none. */
  private check(document: vscode.TextDocument): Move[] | undefined {
    const { base = '', files = [] } = this.lists.get(document.uri.path) ?? {};
    const { moves, problems } = readRenameList(this.context.workspace.disk.paths, base, files, document.getText());
    const marks = problems.map(
      ({ line, message }) =>
        new vscode.Diagnostic(document.lineAt(Math.min(line, document.lineCount - 1)).range, message),
    );
    this.diagnostics.set(document.uri, marks);
    return problems.length === 0 ? moves : undefined;
  }

  /** In memory, so that saving the list asks for no place and renames nothing. */
  private provider(): vscode.FileSystemProvider {
    const listAt = (uri: vscode.Uri): List => {
      const list = this.lists.get(uri.path);
      if (!list) throw vscode.FileSystemError.FileNotFound(uri);
      return list;
    };
    return {
      ...fixedFiles('A list of files to rename can only be edited.'),
      stat: (uri) => ({
        type: vscode.FileType.File,
        ctime: 0,
        mtime: listAt(uri).modified,
        size: listAt(uri).bytes.length,
      }),
      readFile: (uri) => listAt(uri).bytes,
      writeFile: (uri, bytes) => void Object.assign(listAt(uri), { bytes, modified: Date.now() }),
    };
  }
}

/** A file that is also reached through a linked folder gets one line, under its real name if that is among them. */
async function oncePerName(disk: Disk, locations: readonly string[]): Promise<string[]> {
  const { paths } = disk;
  const files = new RealFiles(disk);
  const folders = new Map<string, string>();
  await mapBounded([...new Set(locations.map((location) => paths.parent(location)))], async (folder) =>
    folders.set(folder, (await files.of(folder)).location),
  );
  const byRealName = new Map<string, string>();
  for (const location of locations) {
    const real = paths.child(present(folders.get(paths.parent(location))), paths.name(location));
    if (real === location || !byRealName.has(real)) byRealName.set(real, location);
  }
  return [...byRealName.values()].sort(byCodeUnits);
}
