import * as vscode from 'vscode';
import { showError } from '../platform/log';
import { uriOfLocation } from '../platform/uris';
import type { Row } from './rows';

const ownRows = 'application/vnd.code.tree.refold.folders';
const uriList = 'text/uri-list';

/** `folder` is undefined for a drop on the view's empty space. */
export type DropHandler = (sources: vscode.Uri[], folder: vscode.Uri | undefined) => Promise<void>;

/** Rows drag as their real files, so that they open in an editor group and paste into a terminal. */
export function createDragAndDrop(onDrop: DropHandler): vscode.TreeDragAndDropController<Row> {
  return {
    dragMimeTypes: [uriList],
    dropMimeTypes: [ownRows, uriList],
    handleDrag(rows, transfer) {
      const members = rows.filter((row) => row.kind === 'member');
      const real = members.flatMap(({ resource: { member } }) =>
        member.location ? uriOfLocation(member.location).toString() : [],
      );
      transfer.set(ownRows, new vscode.DataTransferItem(members.map(({ uri }) => uri.toString()).join('\r\n')));
      if (real.length > 0) transfer.set(uriList, new vscode.DataTransferItem(real.join('\r\n')));
    },
    async handleDrop(target, transfer) {
      const text = (await (transfer.get(ownRows) ?? transfer.get(uriList))?.asString()) ?? '';
      const sources = text.split(/\r?\n/).filter((line) => line !== '' && !line.startsWith('#'));
      // Not awaited: VS Code would show the view as busy for as long as a question is open.
      onDrop(sources.map(parseDropped), target && folderOf(target)).catch(showError);
    },
  };
}

/** In a remote window, a URI inside a text arrives as the window spells it. */
function parseDropped(text: string): vscode.Uri {
  const uri = vscode.Uri.parse(text);
  return uri.scheme === 'vscode-remote' ? uri.with({ scheme: 'file', authority: '' }) : uri;
}

function folderOf(row: Row): vscode.Uri {
  if (row.kind !== 'member') return row.folder;
  return row.resource.folder ? row.uri : vscode.Uri.joinPath(row.uri, '..');
}
