import * as vscode from 'vscode';
import { difference } from '../../core/edits/replacements';
import type { FileProblem } from '../../core/folders/definition/checkFoldersFile';
import type { FileEdit } from '../../core/folders/definition/editFoldersFile';
import { parseFoldersFile, readDefinitionBytes } from '../../core/folders/definition/parseFoldersFile';
import { limits, megabytes } from '../../core/limits';
import type { Disk } from '../../core/storage/disk';
import { ifMissing, messageOf, refuse } from '../../core/storage/errors';
import { decodeUnicode, encodeUnicode, plainUtf8, type UnicodeForm } from '../../core/storage/unicodeText';
import { uriOfLocation } from '../platform/uris';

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

  /** The text that the tree is to show; empty if there is no file. */
  async read(): Promise<string> {
    if (!this.dirtyDocument()) this.unsaved = undefined;
    return this.unsaved ?? (await this.readDisk())?.text ?? '';
  }

  /** With unsaved edits, the change joins them in the editor and the user still decides whether to save. */
  async edit(edit: FileEdit): Promise<void> {
    const document = this.dirtyDocument();
    if (document) return this.editDocument(document, this.checked(document.getText(), edit));
    const stored = await this.readDisk().catch((error: unknown) => this.refuseEdit(messageOf(error)));
    const bytes = encodeUnicode(this.checked(stored?.text ?? '', edit), stored?.form ?? plainUtf8);
    if (bytes.length > limits.definitionBytes)
      this.refuseEdit(`It would pass the limit of ${megabytes(limits.definitionBytes)}.`);
    if (stored) {
      // Another window, or git, may have written it since it was read.
      if (!(await this.disk.overwriteFile(this.location, bytes, stored.bytes))) this.refuseEdit(changedMeanwhile);
      return;
    }
    await this.disk.createDirectory(this.disk.paths.parent(this.location));
    await this.disk.createFile(this.location, bytes);
  }

  private checked(text: string, edit: FileEdit): string {
    const firstError = (candidate: string): FileProblem | undefined =>
      parseFoldersFile(candidate).problems.find(({ severity }) => severity === 'error');
    const before = firstError(text);
    if (before) this.refuseEdit(`Correct line ${positionIn(text, before.offset).line + 1} first: ${before.message}`);
    const edited = edit(text);
    const after = firstError(edited);
    return after ? this.refuseEdit(after.message) : edited;
  }

  private refuseEdit(cause: string): never {
    refuse(`${vscode.workspace.asRelativePath(this.uri)} was left as it is. ${cause}`);
  }

  private async editDocument(document: vscode.TextDocument, text: string): Promise<void> {
    const edit = new vscode.WorkspaceEdit();
    for (const { start, end, text: inserted } of difference(document.getText(), text))
      edit.replace(document.uri, new vscode.Range(document.positionAt(start), document.positionAt(end)), inserted);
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

export function positionIn(text: string, offset: number): vscode.Position {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return new vscode.Position(lines.length - 1, lines.at(-1)?.length ?? 0);
}
