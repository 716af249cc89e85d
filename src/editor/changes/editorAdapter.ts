import * as vscode from 'vscode';
import type { Editors, OpenDocument } from '../../core/changes/editors';
import { ProblemError } from '../../core/changes/parts';
import { stale } from '../../core/changes/problems';
import { acrossLineEnds, sameLines } from '../../core/edits/lines';
import type { Replacement } from '../../core/edits/replacements';
import type { Disk } from '../../core/storage/disk';
import type { FileSettings } from '../platform/fileSettings';
import { allTabs, uriOfTab } from '../platform/tabs';
import { moveToTrash } from '../platform/trash';
import { locationOfUri, uriOfLocation } from '../platform/uris';
import { OpenDocuments } from './openDocuments';
import { reloadDocuments, revertDocument } from './reloading';

/** VS Code, as the change engine sees it. */
export class EditorAdapter implements Editors {
  readonly documents: OpenDocuments;

  constructor(
    private readonly disk: Disk,
    readonly settings: FileSettings,
  ) {
    this.documents = new OpenDocuments(disk);
  }

  catchUp(): Promise<void> {
    return this.documents.catchUp();
  }

  documentAt(location: string): OpenDocument | undefined {
    const document = this.documents.at(location);
    const lineEnd = document?.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
    return document && { text: document.getText(), dirty: document.isDirty, encoding: document.encoding, lineEnd };
  }

  showsAnythingAt(location: string): boolean {
    const shown = allTabs().flatMap((tab) => uriOfTab(tab) ?? []);
    const spelt = this.documents.spellingOf(location);
    const inTab = shown
      .map(locationOfUri)
      .some((each) => each !== undefined && [location, spelt].some((folder) => this.disk.paths.contains(folder, each)));
    return inTab || this.documents.within([location]).some(({ isDirty }) => isDirty);
  }

  isLocked(location: string): boolean {
    return this.settings.isLocked(location);
  }

  encodingFor(location: string): string {
    return this.settings.encodingOf(location);
  }

  async guessEncoding(location: string): Promise<string | undefined> {
    const uri = uriOfLocation(location);
    const wanted =
      !this.settings.chosenEncodings.has(location) &&
      vscode.workspace.getConfiguration('files', uri).get('autoGuessEncoding');
    return wanted ? (await vscode.workspace.openTextDocument(uri)).encoding : undefined;
  }

  async edit(location: string, expected: string, replacements: readonly Replacement[]): Promise<void> {
    const document = await this.open(location);
    const text = document.getText();
    if (!sameLines(text, expected)) throw stale(location);
    if (replacements.length === 0) return;
    const edit = new vscode.WorkspaceEdit();
    const edits = acrossLineEnds(replacements, expected, text).map(({ start, end, text: inserted }) =>
      vscode.TextEdit.replace(new vscode.Range(document.positionAt(start), document.positionAt(end)), inserted),
    );
    edit.set(document.uri, edits);
    // VS Code refuses the edit if the document's version has moved on since this call.
    if (!(await vscode.workspace.applyEdit(edit))) {
      throw new ProblemError(
        'failed',
        `The editor of '${location}' did not take the edit: it is read-only, or was typed in meanwhile. Try again.`,
        location,
      );
    }
  }

  async save(location: string): Promise<void> {
    const document = await this.open(location);
    if (!document.isDirty || (await document.save())) return;
    throw new ProblemError('failed', `VS Code could not save '${location}'. Save it by hand to see why.`, location);
  }

  async markSaved(location: string): Promise<void> {
    const document = await this.open(location);
    const { version } = document;
    if (document.isDirty) await revertDocument(document, () => document.version === version);
  }

  async reload(locations: readonly string[]): Promise<void> {
    await this.catchUp();
    await reloadDocuments(this.disk, this.documents.within(locations));
  }

  async move(from: string, to: string, announce = false): Promise<void> {
    const [source, destination] = [this.documents.uriOf(from), this.documents.uriOf(to)];
    // Editors follow either way, but only a workspace edit carries unsaved edits along, and that is always announced.
    if (announce || this.documents.within([from]).some(({ isDirty }) => isDirty)) {
      const edit = new vscode.WorkspaceEdit();
      edit.renameFile(source, destination);
      if (!(await vscode.workspace.applyEdit(edit))) {
        throw new ProblemError(
          'failed',
          `VS Code could not move '${from}'. Check the permissions, and that no program holds it open.`,
          from,
        );
      }
    } else {
      await vscode.workspace.fs.rename(source, destination);
    }
    await this.catchUp();
  }

  trash(location: string): Promise<boolean> {
    return moveToTrash(location);
  }

  private async open(location: string): Promise<vscode.TextDocument> {
    await this.catchUp();
    const chosen = this.settings.chosenEncodings.get(location);
    const document =
      this.documents.at(location) ??
      (await vscode.workspace.openTextDocument(
        this.documents.uriOf(location),
        chosen ? { encoding: chosen } : undefined,
      ));
    await this.catchUp();
    return document;
  }
}
