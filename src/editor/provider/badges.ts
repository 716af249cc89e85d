import * as vscode from 'vscode';
import { targetProblemOf } from '../../core/folders/tree/shownFolder';
import type { Found, Workspace } from '../folders/workspace';
import { isRefoldUri } from '../platform/uris';

/** Marks, in the Explorer, the members of a mounted folder that are not where they seem to be. */
export function registerBadges(workspace: Workspace): vscode.Disposable[] {
  const changes = new vscode.EventEmitter<undefined>();
  return [
    changes,
    workspace.onDidChange(
      ({ parts }) =>
        parts.some(({ deltas }) =>
          deltas.some(({ what }) => what?.includes('target') || what?.includes('definition')),
        ) && changes.fire(undefined),
    ),
    vscode.window.registerFileDecorationProvider({
      onDidChangeFileDecorations: changes.event,
      provideFileDecoration: (uri) =>
        isRefoldUri(uri) ? workspace.get(uri).then(decorationOf, () => undefined) : undefined,
    }),
  ];
}

function decorationOf({ member, entry, folder }: Found): vscode.FileDecoration | undefined {
  const problem = entry && targetProblemOf(entry);
  if (problem)
    return { badge: '!', tooltip: problem.slice(0, 250), color: new vscode.ThemeColor('list.warningForeground') };
  const location = member.location?.slice(-200);
  if (member.kind === 'floating') return { badge: '↑', tooltip: `Floating: the real file is ${location}` };
  if (folder?.flattening) return { badge: '≡', tooltip: `Flattened: ${location}` };
  if (!entry) return undefined;
  return location === undefined
    ? { badge: '◇', tooltip: 'Virtual folder' }
    : { badge: '↗', tooltip: `Link to ${location}` };
}
