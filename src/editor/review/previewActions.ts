import * as vscode from 'vscode';
import { textsOfPart, type Naming } from '../../core/preview/partItems';
import type { Item, Proposal } from '../../core/preview/proposal';
import { exists } from '../../core/storage/lookups';
import type { ChangeService } from '../changes/changeService';
import { locationOfUri } from '../platform/uris';
import type { Sides } from './previewDocuments';
import type { PreviewPanel } from './previewPanel';

// What the panel can do with a proposal short of applying it.

export function namingOf({ disk, editors }: ChangeService): Naming {
  const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri, name }) => {
    const location = locationOfUri(uri);
    return location === undefined ? [] : { start: disk.paths.exact.key(disk.paths.child(location, '')), name };
  });
  folders.sort((a, b) => b.start.length - a.start.length);
  return {
    encodingFor: (location) => editors.encodingFor(location),
    shorten(real) {
      const location = editors.documents.spellingOf(real);
      const folder = folders.find(({ start }) => disk.paths.exact.key(location).startsWith(start));
      if (!folder) return disk.paths.withSlashes(location.replace(/^untitled:/, ''));
      return (
        (folders.length > 1 ? `${folder.name}/` : '') + disk.paths.withSlashes(location.slice(folder.start.length))
      );
    },
  };
}

/** Undefined for an item that has no text to compare, such as a move. */
export function sidesOf(proposal: Proposal, item: Item, naming: Naming): Sides | undefined {
  if (item.kind === 'text') return { item, before: () => item.textBefore.toString(), after: () => item.textAfter };
  const texts = textsOfPart(item.planned, naming);
  return (
    texts && {
      item,
      before: () => texts.before,
      after: () => (proposal.activeCount(item) > 0 ? texts.after : texts.before),
    }
  );
}

export interface Target {
  readonly location: string;
  readonly folder?: boolean;
  readonly selection?: vscode.Range;
  readonly preserveFocus?: boolean;
}

/** Opens a file beside a panel, or reveals a folder. False if it is not there. */
export function openAt({ disk, editors }: ChangeService, panel: PreviewPanel, target: Target): Promise<boolean> {
  const { location, folder, selection, preserveFocus } = target;
  return panel.openings.run(async () => {
    if (disk.paths.isAbsolute(location) && !(await exists(disk, location))) return false;
    const uri = editors.documents.uriOf(location);
    if (folder) await vscode.commands.executeCommand('revealInExplorer', uri);
    else
      await vscode.commands.executeCommand('vscode.open', uri, {
        viewColumn: panel.columnBeside,
        preserveFocus,
        selection,
      });
    return true;
  });
}
