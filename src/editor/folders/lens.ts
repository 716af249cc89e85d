import type * as vscode from 'vscode';
import { groupings, type Grouping } from '../../core/folders/lenses/groups';
import { quoted } from '../../core/util/words';
import { isRefoldUri, nameOf } from '../platform/uris';

/** A way to look at a flattened folder that changes no definition. In a URI's query, it names some of the files. */
export interface Lens {
  /** What the user has typed. */
  readonly narrow?: string;
  readonly by?: Grouping;
  /** The key of one group. */
  readonly group?: string;
  /** The key of one set of identical files in a group of namesakes. */
  readonly set?: string;
}

export function queryOf({ narrow, by, group, set }: Lens): string {
  return new URLSearchParams(
    Object.entries({ narrow, by, group, set }).filter((pair): pair is [string, string] => Boolean(pair[1])),
  ).toString();
}

export function lensOf(uri: vscode.Uri): Lens {
  const query = new URLSearchParams(isRefoldUri(uri) ? uri.query : '');
  const [narrow, group, set] = ['narrow', 'group', 'set'].map((key) => query.get(key) ?? undefined);
  return { narrow, by: groupings.find((each) => each === query.get('by')), group, set };
}

/** Whether it leaves files out. */
export function isPartial({ narrow, group }: Lens): boolean {
  return Boolean(narrow) || group !== undefined;
}

/** For a title: `src`, or `src › “test” › .c`. */
export function scopeName(uri: vscode.Uri): string {
  const { narrow, group, set } = lensOf(uri);
  return [nameOf(uri), narrow && quoted(narrow), group?.replace(/^\/$/, 'the rest'), set && 'identical']
    .filter(Boolean)
    .join(' › ');
}
