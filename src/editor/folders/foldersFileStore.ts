import * as vscode from 'vscode';
import { difference } from '../../core/edits/replacements';
import { checkedEdit } from '../../core/folders/definition/checkedEdit';
import type { FileEdit } from '../../core/folders/definition/editFoldersFile';
import { foldersFileVersion } from '../../core/folders/definition/names';
import { readDefinitionBytes } from '../../core/folders/definition/parseFoldersFile';
import { limits, megabytes } from '../../core/limits';
import type { Disk } from '../../core/storage/disk';
import { ifMissing, messageOf, refuse } from '../../core/storage/errors';
import { decodeUnicode, encodeUnicode, plainUtf8, type UnicodeForm } from '../../core/storage/unicodeText';
import { editsOf } from '../platform/documents';
import { uriOfLocation } from '../platform/uris';

const blank = JSON.stringify({ version: foldersFileVersion, entries: {} });
const changedMeanwhile = 'It changed meanwhile. Try again.';

/** One `.vscode/refold.json`, on disk and in the editor. */
export class FoldersFileStore {
  readonly uri: vscode.Uri;
  /** What a command left in an editor with unsaved edits. It stands in for the disk until those are saved or dropped. */
  private unsaved: string | undefined;

  constructor(
    private readonly disk: Disk,
    readonly location: string,
  ) {
    this.uri = uriOfLocation(location);
  }

  get showsUnsavedText(): boolean {
    return this.unsaved !== undefined;
  }

  get hasUnsavedEdits(): boolean {
    return this.dirtyDocument() !== undefined;
  }

  /** The text that the tree is to show; empty if there is no file. */
  async read(): Promise<string> {
    if (!this.dirtyDocument()) this.unsaved = undefined;
    return this.unsaved ?? (await this.readDisk())?.text ?? '';
  }

  /** With unsaved edits, the change joins them in the editor and the user still decides whether to save. */
  async edit(edit: FileEdit): Promise<{ created: boolean }> {
    const document = this.dirtyDocument();
    if (document) {
      await this.editDocument(document, this.checked(document.getText(), edit));
      return { created: false };
    }
    const stored = await this.readDisk().catch((error: unknown) => this.refuseEdit(messageOf(error)));
    const bytes = encodeUnicode(this.checked(stored?.text ?? '', edit), stored?.form ?? plainUtf8);
    if (bytes.length > limits.definitionBytes)
      this.refuseEdit(`It would pass the limit of ${megabytes(limits.definitionBytes)}.`);
    if (stored) {
      // Another window, or git, may have written it since it was read.
      if (!(await this.disk.overwriteFile(this.location, bytes, stored.bytes))) this.refuseEdit(changedMeanwhile);
      return { created: false };
    }
    await this.disk.createDirectory(this.disk.paths.parent(this.location));
    await this.disk.createFile(this.location, bytes);
    return { created: true };
  }

  /** Deletes a file that says nothing, not even in a comment, and its folder if that held nothing else. */
  async removeIfBlank(): Promise<void> {
    const { disk, location } = this;
    const isPlain = !this.hasUnsavedEdits && !(await disk.statLink(location)).symlink;
    if (!isPlain || (await this.read()).replace(/\s/g, '') !== blank) return;
    await disk.remove(location, false);
    const folder = disk.paths.parent(location);
    // A folder that is not empty refuses to go.
    if (!(await disk.statLink(folder)).symlink) await disk.remove(folder, false).catch(() => undefined);
  }

  private checked(text: string, edit: FileEdit): string {
    return checkedEdit(text, edit, (cause) => this.refuseEdit(cause));
  }

  private refuseEdit(cause: string): never {
    refuse(`${vscode.workspace.asRelativePath(this.uri)} was left as it is. ${cause}`);
  }

  private async editDocument(document: vscode.TextDocument, text: string): Promise<void> {
    const edit = new vscode.WorkspaceEdit();
    edit.set(document.uri, editsOf(document, difference(document.getText(), text)));
    if (!(await vscode.workspace.applyEdit(edit))) this.refuseEdit(changedMeanwhile);
    this.unsaved = text;
    void vscode.window.showInformationMessage(
      'refold.json has unsaved edits, and this change has joined them. Save the file to keep it.',
    );
  }

  private async readDisk(): Promise<{ bytes: Uint8Array; text: string; form: UnicodeForm } | undefined> {
    const bytes = await readDefinitionBytes(this.disk, this.location).catch(ifMissing);
    return bytes && { bytes, ...decodeUnicode(bytes) };
  }

  private dirtyDocument(): vscode.TextDocument | undefined {
    return vscode.workspace.textDocuments.find((each) => each.isDirty && each.uri.toString() === this.uri.toString());
  }
}
