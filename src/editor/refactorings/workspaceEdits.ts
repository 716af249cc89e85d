import * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import { addPositioned, type PositionedEdit, type ResourceEdit } from '../../core/refactorings/positionedEdits';
import { piecesOf } from '../../core/refactorings/snippets';
import { refuse } from '../../core/storage/errors';
import { pacer } from '../../core/util/async';
import { Locator } from '../folders/locator';
import type { Workspace } from '../folders/workspace';
import { isRefoldUri } from '../platform/uris';

// The one use of private API. `WorkspaceEdit.entries()` leaves out file operations and snippets, and applying the rest
// without them would be worse than applying nothing.

interface PrivateEntry {
  readonly _type: number;
  readonly uri?: vscode.Uri;
  readonly from?: vscode.Uri | null;
  readonly to?: vscode.Uri | null;
  readonly range?: vscode.Range;
  readonly edit?: vscode.TextEdit | vscode.SnippetString;
  readonly options?: Pick<ResourceEdit, 'overwrite' | 'ignoreIfExists' | 'ignoreIfNotExists' | 'recursive'> & {
    readonly contents?: unknown;
  };
  readonly keepWhitespace?: boolean;
  readonly metadata?: vscode.WorkspaceEditEntryMetadata;
}

const [fileType, textType, snippetType] = [1, 2, 6];

function entriesOf(edit: vscode.WorkspaceEdit): readonly PrivateEntry[] | undefined {
  const { _allEntries: list } = edit as { _allEntries?: unknown };
  const entries: unknown = typeof list === 'function' ? list.call(edit) : undefined;
  return Array.isArray(entries) ? (entries as PrivateEntry[]) : undefined;
}

/** Tries it on an edit with one entry of each kind, since it could be there and mean something else. */
function privateApiWorks(): boolean {
  const probe = new vscode.WorkspaceEdit();
  const [uri, position] = [vscode.Uri.file('/probe'), new vscode.Position(0, 0)];
  probe.createFile(uri, { overwrite: true });
  probe.insert(uri, position, 'text');
  probe.set(uri, [vscode.SnippetTextEdit.insert(position, new vscode.SnippetString('snippet'))]);
  const [file, text, snippet] = entriesOf(probe) ?? [];
  const fileFits = file?._type === fileType && file.to === uri && file.options?.overwrite === true;
  return (
    fileFits &&
    text?._type === textType &&
    text.edit instanceof vscode.TextEdit &&
    snippet?._type === snippetType &&
    snippet.edit instanceof vscode.SnippetString
  );
}

/** Whether `entries()` leaves something of it out. True where that cannot be known. */
export function hasMoreThanText(edit: vscode.WorkspaceEdit): boolean {
  const isPlain = ({ _type: type, edit: own }: PrivateEntry): boolean =>
    type === textType && own instanceof vscode.TextEdit && own.newEol === undefined;
  return !(privateApiWorks() && entriesOf(edit)?.every(isPlain));
}

/** All of an edit as a draft. Throws, with the reason, if any of it cannot be carried over. */
export async function draftOfWorkspaceEdit(workspace: Workspace, edit: vscode.WorkspaceEdit): Promise<Draft> {
  const entries =
    (privateApiWorks() ? entriesOf(edit) : undefined) ??
    refuse('This version of VS Code does not show an extension the whole of an edit.');
  // Taken before the first wait, while they are still the texts that the edit was written for.
  const named = new Set(entries.map(({ uri }) => uri?.toString()));
  const texts = new Map(
    vscode.workspace.textDocuments.flatMap((document) =>
      named.has(document.uri.toString()) ? [[document.uri.toString(), document.getText()]] : [],
    ),
  );
  const draft = await Draft.open(workspace.changes);
  const locator = new Locator(workspace, draft);
  const edits: (PositionedEdit | ResourceEdit)[] = [];
  for (const { _type: type, uri, from, to, range, edit: own, options, metadata, keepWhitespace } of entries) {
    if (pacer.due) await pacer.rest();
    if (type === fileType) {
      const [source, destination] = [
        from ? await locator.locate(from) : undefined,
        to ? await locator.locate(to, from ?? undefined) : undefined,
      ];
      edits.push({ ...options, kind: 'file', from: source, to: destination, contents: contentsOf(options?.contents) });
      continue;
    }
    if (!uri || (type !== textType && type !== snippetType) || uri.scheme === 'vscode-notebook-cell')
      refuse('It changes a notebook, or something else that is not the text of a file.');
    const place = own instanceof vscode.SnippetString ? range : own?.range;
    if (!own || !place || (own instanceof vscode.TextEdit && own.newEol !== undefined))
      refuse('It changes the line ends of a whole file.');
    const pieces =
      own instanceof vscode.SnippetString ? piecesOf(own.value) : [{ text: own.newText, placeholder: false }];
    const { start, end } = place;
    const location = await locator.locate(uri);
    const indents = own instanceof vscode.SnippetString && !keepWhitespace;
    edits.push({
      kind: 'text',
      location,
      start: [start.line, start.character],
      end: [end.line, end.character],
      text: pieces.map(({ text }) => text).join(''),
      category: metadata?.label,
      snippet: indents
        ? { pieces, indentation: workspace.changes.editors.settings.indentationOf(location) }
        : undefined,
      // A Refold URI opens as its real one.
      documentText:
        texts.get(uri.toString()) ??
        (isRefoldUri(uri) ? (await draft.read(location).catch(() => undefined))?.snapshot.text : undefined),
    });
  }
  await addPositioned(draft, edits);
  return draft;
}

/** An edit that has been through the window has its bytes as Base64. */
function contentsOf(contents: unknown): Uint8Array | undefined {
  if (contents === undefined || contents instanceof Uint8Array) return contents;
  const { type, value } = contents as { type?: unknown; value?: unknown };
  return type === 'base64' && typeof value === 'string'
    ? Buffer.from(value, 'base64')
    : refuse('It makes a file from content that Refold cannot read.');
}
