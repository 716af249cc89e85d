import * as vscode from 'vscode';
import { UndefinedVariableError } from '../../core/folders/definition/variables';
import { resourceIn, type Resource } from '../../core/folders/tree/entryTree';
import { FloatingFile } from '../../core/folders/tree/floatingFile';
import type { Member } from '../../core/folders/tree/member';
import { targetProblemOf, type ShownFolder } from '../../core/folders/tree/shownFolder';
import { hostPaths } from '../../core/storage/paths';
import { present } from '../../core/util/collections';
import { counted, partOf, quoted } from '../../core/util/words';
import { queryOf, type Lens } from '../folders/lens';
import { mountOf } from '../folders/mounts';
import type { Phantom } from '../folders/phantoms';
import type { Home, Project } from '../folders/project';
import { uriOfLocation } from '../platform/uris';

export interface MemberRow {
  readonly kind: 'member';
  readonly uri: vscode.Uri;
  readonly project: Project;
  /** As it was when the row was listed. Commands look it up again by `uri`. */
  readonly resource: Resource;
  /** What tells it from its namesakes, shortened. */
  readonly label?: string;
  readonly group?: GroupRow;
}

export interface GroupRow {
  readonly kind: 'group';
  readonly folder: vscode.Uri;
  readonly lens: Lens;
  readonly label: string;
  readonly count: number;
  /** For a set of identical files, the group that it is in. */
  readonly group: GroupRow | undefined;
}

/** What a row shows beyond its own data. */
export interface Extras {
  /** Whether a top-level entry names its workspace folder. */
  readonly showProject: boolean;
  readonly property?: string;
  readonly lens?: Lens;
  /** The files that the lens leaves. */
  readonly count?: number;
}

export type Row =
  | MemberRow
  | GroupRow
  | { readonly kind: 'phantom'; readonly folder: vscode.Uri; readonly phantom: Phantom }
  | {
      readonly kind: 'more';
      readonly folder: vscode.Uri;
      readonly lens: Lens;
      readonly next: number;
      readonly remaining: number;
    }
  | { readonly kind: 'note'; readonly folder: vscode.Uri; readonly message: string; readonly warning: boolean };

export function memberRow(project: Project, parent: ShownFolder, member: Member): MemberRow {
  const resource = resourceIn(parent, member);
  return { kind: 'member', project, resource, uri: project.uriOf(resource.path) };
}

/** Without the scheme, so that a folder stays expanded when Flatten is toggled. */
export function rowId(uri: vscode.Uri): string {
  return uri.authority + uri.path;
}

export function idOf(row: MemberRow | GroupRow): string {
  if (row.kind === 'member') return rowId(row.uri);
  // Without the narrowing, so that a group stays open while the user types.
  return `group ${rowId(row.folder)} ${queryOf({ ...row.lens, narrow: undefined })}`;
}

export function treeItemOf(row: Row, extras: Extras): vscode.TreeItem {
  switch (row.kind) {
    case 'member':
      return memberItem(row, extras);
    case 'group':
      return {
        id: idOf(row),
        label: row.label,
        description: counted(row.count, 'file'),
        tooltip: row.group ? 'These files have the same bytes on disk.' : undefined,
        iconPath: new vscode.ThemeIcon(row.group ? 'copy' : 'layers'),
        collapsibleState: vscode.TreeItemCollapsibleState[row.group ? 'Expanded' : 'Collapsed'],
        contextValue: '|group|',
      };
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
        id: `more ${rowId(row.folder)} ${queryOf(row.lens)}`,
        label: `Show ${row.next.toLocaleString('en')} more`,
        description: `${row.remaining.toLocaleString('en')} left`,
        iconPath: new vscode.ThemeIcon('ellipsis'),
        command: {
          command: 'refold.showMore',
          title: 'Show More',
          arguments: [row.folder.with({ query: queryOf(row.lens) })],
        },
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

const groupingWords = { type: 'by type', git: 'by git state', name: 'by name' };

const warningIcon = new vscode.ThemeIcon('warning', new vscode.ThemeColor('list.warningForeground'));

function memberItem(row: MemberRow, extras: Extras): vscode.TreeItem {
  const { uri, project, resource, label } = row;
  const { showProject, property } = extras;
  const { member, entry, folder, path } = resource;
  const problem = entry && targetProblemOf(entry);
  const real = member.location === undefined ? undefined : uriOfLocation(member.location);
  const marks = resource.parent.marksOf(member);
  const summary = [
    ...summaryOf(resource, extras),
    ...(homeOf(row) === 'personal' ? ['only mine'] : []),
    ...marks,
    ...(property ? [property] : []),
  ];
  const description = [
    ...(label === undefined ? [] : [`(${label})`]),
    ...summary,
    ...(showProject && path.length === 1 ? [project.folder.name] : []),
  ].join(' · ');
  return {
    id: rowId(uri),
    label: label !== undefined && member instanceof FloatingFile ? member.realName : member.name,
    description,
    // The real URI is what gives the row its file icon and its git and problem colours.
    resourceUri: marks.length > 0 ? (real ?? uri).with({ fragment: dimmed }) : real,
    iconPath: problem ? warningIcon : iconOf(resource),
    tooltip: [member.location ?? member.name, summary.join(' · '), problem].filter(Boolean).join('\n'),
    collapsibleState: vscode.TreeItemCollapsibleState[folder ? 'Collapsed' : 'None'],
    contextValue: traitsOf(row, extras),
    command: real && !folder && !problem ? { command: 'vscode.open', title: 'Open', arguments: [real] } : undefined,
  };
}

function iconOf({ folder, entry }: Resource): vscode.ThemeIcon {
  if (!folder) return vscode.ThemeIcon.File;
  if (folder.flattening) return new vscode.ThemeIcon('list-flat');
  if (entry) return new vscode.ThemeIcon(folder.virtual ? 'folder-library' : 'file-symlink-directory');
  return vscode.ThemeIcon.Folder;
}

function summaryOf({ folder, entry }: Resource, { lens = {}, count }: Extras): string[] {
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
    const all = folder.flattening.names.count;
    if (lens.narrow) parts.push(quoted(lens.narrow));
    if (folder.loaded) parts.push(partOf(count ?? all, all, 'file'));
    parts.push(lens.by ? groupingWords[lens.by] : 'flattened');
  } else if (typeof flatten === 'number' && !folder?.virtual) {
    parts.push(`flattened below level ${flatten}`);
  } else if (entry) {
    parts.push(folder?.virtual ? 'virtual' : 'link');
  }
  if (include.length + exclude.length > 0) parts.push('filtered');
  return parts;
}

/** Undefined below the top. */
function homeOf({ project, resource: { path } }: MemberRow): Home | undefined {
  return path.length === 1 ? project.homeOf(path) : undefined;
}

/** The words that the `when` clauses of the menus in package.json look for. */
function traitsOf(row: MemberRow, { lens }: Extras): string {
  const { uri } = row;
  const { member, entry, folder } = row.resource;
  const usable = member.location !== undefined && !(entry && targetProblemOf(entry));
  const traits = {
    [member.type]: true,
    entry: entry !== undefined,
    link: entry?.settings.target !== undefined,
    real: usable,
    flat: folder?.directory !== undefined && folder.directory.rules.levels !== Infinity,
    flattened: folder?.flattening !== undefined,
    narrowed: lens?.narrow !== undefined,
    namesake: member instanceof FloatingFile && row.resource.parent.flattening?.names.hasClashed(member) === true,
    mounted: folder !== undefined && mountOf(uri) !== undefined,
    shared: homeOf(row) === 'shared',
    personal: homeOf(row) === 'personal',
    imported: entry?.settings.eclipseProject !== undefined,
  };
  return `|${Object.keys(traits)
    .filter((trait) => traits[trait])
    .join('|')}|`;
}
