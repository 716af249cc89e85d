import { isAscii, isUtf8 } from 'node:buffer';
import * as vscode from 'vscode';
import { realFileAt, type Editors, type OpenDocument, type UnsavedEditor } from '../../core/changes/editors';
import { ProblemError, readOnly, stale } from '../../core/changes/problems';
import { acrossLineEnds, sameLines } from '../../core/edits/lines';
import type { Replacement } from '../../core/edits/replacements';
import type { Disk } from '../../core/storage/disk';
import type { RealFile } from '../../core/storage/identity';
import { revertDocument, saveAsItIs } from '../platform/documentCommands';
import { editsOf, lineEndOf } from '../platform/documents';
import type { FileSettings } from '../platform/fileSettings';
import { allTabs, urisOfTab } from '../platform/tabs';
import { moveToTrash } from '../platform/trash';
import { moveWithEditors } from './editorMoves';
import { withEncodingsFollowing } from './movedEncodings';
import { OpenDocuments } from './openDocuments';
import { keepsItsText, reloadDocuments } from './reloading';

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

  documentOf(file: RealFile): OpenDocument | undefined {
    const document = this.documents.of(file);
    return (
      document && {
        text: document.getText(),
        dirty: document.isDirty,
        encoding: document.encoding,
        lineEnd: lineEndOf(document),
      }
    );
  }

  unsaved(): readonly UnsavedEditor[] {
    return this.documents.unsaved();
  }

  async showsAnythingAt(location: string): Promise<boolean> {
    const shown = [...allTabs().flatMap(urisOfTab), ...this.documents.unsaved().map(({ uri }) => uri)];
    return shown.some(await this.documents.through([location]));
  }

  readings(): ReturnType<Editors['readings']> {
    const special = vscode.workspace.textDocuments.filter(
      ({ isDirty, encoding }) => isDirty || !encoding.startsWith('utf8'),
    );
    return {
      allUtf8: this.settings.areAllUtf8,
      files: special.flatMap(({ uri }) => this.documents.shownBy(uri)?.file ?? []),
    };
  }

  isLocked(location: string): boolean {
    return [location, this.documents.spellingOf(location)].some((each) => this.settings.isLocked(each));
  }

  encodingFor(location: string): string {
    return this.settings.chosenEncodings.get(location) ?? this.settings.encodingOf(this.documents.spellingOf(location));
  }

  async guessEncoding(location: string, bytes: Uint8Array, onDisk: boolean): Promise<string | undefined> {
    const wanted =
      !this.settings.chosenEncodings.has(location) &&
      this.settings.guessesEncoding(this.documents.spellingOf(location));
    if (!wanted || isAscii(bytes)) return undefined;
    // Only a document tells the name of the editor's guess, but opening one is slow, and UTF-8 shows in the text itself.
    const uri = this.documents.uriOf(location);
    if (isUtf8(bytes) && (await vscode.workspace.decode(bytes, { uri })) === Buffer.from(bytes).toString())
      return 'utf8';
    return onDisk ? (await vscode.workspace.openTextDocument(uri)).encoding : undefined;
  }

  async edit(location: string, expected: string, replacements: readonly Replacement[]): Promise<void> {
    const document = await this.open(location);
    // It may still show the file that had this name before a move.
    if (!sameLines(document.getText(), expected)) await reloadDocuments(this.disk, [document]);
    const text = document.getText();
    if (!sameLines(text, expected)) throw stale(location);
    if (replacements.length === 0) return;
    const edit = new vscode.WorkspaceEdit();
    edit.set(document.uri, editsOf(document, acrossLineEnds(replacements, expected, text)));
    // VS Code refuses the edit if the document's version has moved on since this call.
    if (!(await vscode.workspace.applyEdit(edit))) {
      throw new ProblemError(
        'failed',
        `The editor of '${location}' did not take the edit: it is read-only, or was typed in meanwhile. Try again.`,
        location,
      );
    }
    if (await keepsItsText(this.disk, document)) return;
    const { version } = document;
    await revertDocument(document, () => document.version === version);
    throw readOnly(location);
  }

  async save(location: string, formatting: boolean): Promise<void> {
    const document = await this.open(location);
    if (document.isDirty && !formatting) await saveAsItIs(document);
    if (!document.isDirty || (formatting && (await document.save()))) return;
    throw new ProblemError('failed', `VS Code could not save '${location}'. Save it by hand to see why.`, location);
  }

  async markSaved(location: string): Promise<void> {
    const document = await this.open(location);
    const { version } = document;
    if (document.isDirty) await revertDocument(document, () => document.version === version);
  }

  async reload(locations: readonly string[]): Promise<void> {
    await this.catchUp();
    const isThrough = await this.documents.through(locations);
    // A file with hard links may have been written under another of its names.
    const mayBeBehind = ({ uri }: vscode.TextDocument): boolean =>
      isThrough(uri) || this.documents.shownBy(uri)?.file.stat?.hardLinked === true;
    await reloadDocuments(this.disk, vscode.workspace.textDocuments.filter(mayBeBehind));
  }

  move(from: string, to: string, announce = false): Promise<void> {
    return moveWithEditors(this.disk, this.documents, { from, to, announce });
  }

  aroundMove(from: string, to: string, move: () => Promise<void>): Promise<void> {
    return withEncodingsFollowing({ disk: this.disk, editors: this }, this.documents, { from, to }, move);
  }

  trash(location: string): Promise<boolean> {
    return moveToTrash(location);
  }

  private async open(location: string): Promise<vscode.TextDocument> {
    await this.catchUp();
    const chosen = this.settings.chosenEncodings.get(location);
    const document =
      this.documents.of(await realFileAt(this.disk, location)) ??
      (await vscode.workspace.openTextDocument(
        this.documents.uriOf(location),
        chosen ? { encoding: chosen } : undefined,
      ));
    await this.catchUp();
    return document;
  }
}
