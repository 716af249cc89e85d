import * as vscode from 'vscode';
import type { ColourSetup, ThemeKind, TokenRule } from '../../core/colours/types';

interface Contributions {
  readonly grammars?: readonly { language?: string; scopeName?: string; path?: string }[];
  readonly themes?: readonly { id?: string; label?: string; path?: string }[];
}

/** What the simple settings of `editor.tokenColorCustomizations` stand for. */
const scopesOfGroups: Record<string, string[]> = {
  comments: ['comment', 'punctuation.definition.comment'],
  strings: ['string'],
  keywords: ['keyword', 'keyword.control', 'storage', 'storage.type'],
  numbers: ['constant.numeric'],
  types: ['entity.name.type', 'entity.name.class', 'support.type', 'support.class'],
  functions: ['entity.name.function', 'support.function'],
  variables: ['variable', 'entity.name.variable'],
};

/** The grammars and the theme among the extensions of this host. `scopes` has the grammar of each language. */
export function colourSetup(themeId: string, kind: ThemeKind): { setup: ColourSetup; scopes: Map<string, string> } {
  const [grammars, scopes] = [new Map<string, string>(), new Map<string, string>()];
  let file: string | undefined;
  for (const { packageJSON, extensionUri } of vscode.extensions.all.filter(
    (each) => each.extensionUri.scheme === 'file',
  )) {
    const own = (packageJSON as { contributes?: Contributions }).contributes;
    const fileAt = (path: string): string => vscode.Uri.joinPath(extensionUri, path).fsPath;
    for (const { language, scopeName, path } of listOf(own?.grammars)) {
      if (scopeName && path) grammars.set(scopeName, fileAt(path));
      if (scopeName && language) scopes.set(language, scopeName);
    }
    for (const { id, label, path } of listOf(own?.themes)) if (path && (id ?? label) === themeId) file = fileAt(path);
  }
  return {
    setup: { grammars: Object.fromEntries(grammars), theme: { file, kind, usersRules: usersRules(themeId) } },
    scopes,
  };
}

function usersRules(themeId: string): TokenRule[] {
  const all =
    vscode.workspace.getConfiguration('editor').get<Record<string, unknown>>('tokenColorCustomizations') ?? {};
  const own = Object.entries(all).flatMap(([key, value]) => (key.includes(`[${themeId}]`) && value ? [value] : []));
  const rules = ([all, ...own] as Record<string, unknown>[]).flatMap((each) => [
    ...Object.entries(scopesOfGroups).flatMap(([group, scope]) => {
      const settings = each[group];
      return settings ? { scope, settings: typeof settings === 'string' ? { foreground: settings } : settings } : [];
    }),
    ...listOf(each.textMateRules as TokenRule[]),
  ]);
  // A setting is a proxy, which cannot be sent to a worker.
  return JSON.parse(JSON.stringify(rules)) as TokenRule[];
}

function listOf<T>(list: readonly T[] | undefined): readonly T[] {
  return Array.isArray(list) ? (list as T[]).filter(Boolean) : [];
}
