import * as vscode from 'vscode';
import { UndefinedVariableError } from '../../core/folders/definition/variables';
import { resourceIn, type Resource } from '../../core/folders/tree/entryTree';
import type { Member } from '../../core/folders/tree/member';
import { targetProblemOf, type ShownFolder } from '../../core/folders/tree/shownFolder';
import { hostPaths } from '../../core/storage/paths';
import { present } from '../../core/util/collections';
import { counted } from '../../core/util/words';
import { mountOf } from '../folders/mounts';
import type { Phantom } from '../folders/phantoms';
import type { Project } from '../folders/project';
import { uriOfLocation } from '../platform/uris';

export interface MemberRow {
  readonly kind: 'member';
  readonly uri: vscode.Uri;
  readonly project: Project;
  /** As it was when the row was listed. Commands look it up again by `uri`. */
  readonly resource: Resource;
}

export type Row =
  | MemberRow
  | { readonly kind: 'phantom'; readonly folder: vscode.Uri; readonly phantom: Phantom }
  | { readonly kind: 'more'; readonly folder: vscode.Uri; readonly next: number; readonly remaining: number }
  | { readonly kind: 'note'; readonly folder: vscode.Uri; readonly message: string; readonly warning: boolean };

export function memberRow(project: Project, parent: ShownFolder, member: Member): MemberRow {
  const resource = resourceIn(parent, member);
  return { kind: 'member', project, resource, uri: project.uriOf(resource.path) };
}

/** Without the scheme, so that a folder stays expanded when Flatten is toggled. */
export function rowId(uri: vscode.Uri): string {
  return uri.authority + uri.path;
}

/** @param showProject Whether a top-level entry names its workspace folder. */
export function treeItemOf(row: Row, showProject: boolean, property?: string): vscode.TreeItem {
  switch (row.kind) {
    case 'member':
      return memberItem(row, showProject, property);
    case 'phantom': {
      const { name, location, lastVersion } = row.phantom;
      const label = hostPaths.name(location);
      return {
        id: `${rowId(row.folder)}/${name}`,
        label,
        description: 'deleted',
        resourceUri: uriOfLocation(location),
        tooltip: `${location}\nDeleted. Opens the last version that git has.`,
        command: { command: 'vscode.open', title: 'Open', arguments: [lastVersion, {}, `${label} (deleted)`] },
      };
    }
    case 'more':
      return {
        id: `more ${rowId(row.folder)}`,
        label: `Show ${row.next.toLocaleString('en')} more`,
        description: `${row.remaining.toLocaleString('en')} left`,
        iconPath: new vscode.ThemeIcon('ellipsis'),
        command: { command: 'refold.showMore', title: 'Show More', arguments: [row.folder] },
      };
    case 'note':
      return {
        label: row.message,
        tooltip: row.message,
        iconPath: row.warning ? warningIcon : new vscode.ThemeIcon('info'),
      };
  }
}

/** On a row's URI, this dims that row and no other that shows the same file. */
const dimmed = 'refold-marked';

export function decorationOf({ fragment }: vscode.Uri): vscode.FileDecoration | undefined {
  return fragment === dimmed ? { color: new vscode.ThemeColor('gitDecoration.ignoredResourceForeground') } : undefined;
}

const warningIcon = new vscode.ThemeIcon('warning', new vscode.ThemeColor('list.warningForeground'));

function memberItem({ uri, project, resource }: MemberRow, showProject: boolean, property?: string): vscode.TreeItem {
  const { member, entry, folder, path } = resource;
  const problem = entry && targetProblemOf(entry);
  const real = member.location === undefined ? undefined : uriOfLocation(member.location);
  const marks = resource.parent.marksOf(member);
  const summary = [...summaryOf(resource), ...marks, ...(property ? [property] : [])];
  const description = [...summary, ...(showProject && path.length === 1 ? [project.folder.name] : [])].join(' · ');
  return {
    id: rowId(uri),
    label: member.name,
    description,
    // The real URI is what gives the row its file icon and its git and problem colours.
    resourceUri: marks.length > 0 ? (real ?? uri).with({ fragment: dimmed }) : real,
    iconPath: problem ? warningIcon : iconOf(resource),
    tooltip: [member.location ?? member.name, summary.join(' · '), problem].filter(Boolean).join('\n'),
    collapsibleState: vscode.TreeItemCollapsibleState[folder ? 'Collapsed' : 'None'],
    contextValue: traitsOf(uri, resource),
    command: real && !folder && !problem ? { command: 'vscode.open', title: 'Open', arguments: [real] } : undefined,
  };
}

function iconOf({ folder, entry }: Resource): vscode.ThemeIcon {
  if (!folder) return vscode.ThemeIcon.File;
  if (folder.flattening) return new vscode.ThemeIcon('list-flat');
  if (entry) return new vscode.ThemeIcon(folder.virtual ? 'folder-library' : 'file-symlink-directory');
  return vscode.ThemeIcon.Folder;
}

function summaryOf({ folder, entry }: Resource): string[] {
  if (entry?.targetError)
    return [
      entry.targetError instanceof UndefinedVariableError
        ? `${entry.targetError.variable} is not defined`
        : 'target unusable',
    ];
  if (entry?.link?.target.problem) return [present(entry.link.target.brief)];
  const { include = [], exclude = [], flatten } = folder?.layout?.settings ?? {};
  const parts: string[] = [];
  if (folder?.flattening) {
    if (folder.loaded) parts.push(counted(folder.flattening.names.count, 'file'));
    parts.push('flattened');
  } else if (typeof flatten === 'number' && !folder?.virtual) {
    parts.push(`flattened below level ${flatten}`);
  } else if (entry) {
    parts.push(folder?.virtual ? 'virtual' : 'link');
  }
  if (include.length + exclude.length > 0) parts.push('filtered');
  return parts;
}

/** The words that the `when` clauses of the menus in package.json look for. */
function traitsOf(uri: vscode.Uri, { member, entry, folder }: Resource): string {
  const usable = member.location !== undefined && !(entry && targetProblemOf(entry));
  const traits = {
    [member.type]: true,
    entry: entry !== undefined,
    link: entry?.settings.target !== undefined,
    real: usable,
    flat: folder?.directory !== undefined && folder.directory.rules.levels !== Infinity,
    flattened: folder?.flattening !== undefined,
    mounted: folder !== undefined && mountOf(uri) !== undefined,
    imported: entry?.settings.eclipseProject !== undefined,
  };
  return `|${Object.keys(traits)
    .filter((trait) => traits[trait])
    .join('|')}|`;
}
