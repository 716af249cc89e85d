import { splitExtension } from '../../storage/paths';
import { refuse } from '../../storage/errors';
import { grammars, type Grammar } from '../query';

/** `$A` stands for one node and `$$$A` for any number. */
export const metavariable = /\$(?:\$\$?)?([A-Z_][A-Z\d_]*)|\$\$\$/g;

const byExtension = new Map<string, Grammar>(
  Object.entries(grammars).flatMap(([grammar, [, extensions]]) =>
    extensions.split(' ').map((each) => [`.${each}`, grammar as Grammar] as const),
  ),
);

export function grammarOfFile(location: string): Grammar | undefined {
  return byExtension.get(splitExtension(location)[1].toLowerCase());
}

/** Takes a grammar's id, its name, an extension of its files, or the editor's id of the language. */
export function grammarNamed(language: string): Grammar {
  const wanted = language
    .toLowerCase()
    .replace(/^javascriptreact$/, 'jsx')
    .replace(/^typescriptreact$/, 'tsx');
  const found = Object.entries(grammars).find(([id, [name]]) => id === wanted || name.toLowerCase() === wanted)?.[0] as
    Grammar | undefined;
  return (
    found ??
    byExtension.get(`.${wanted}`) ??
    refuse(`There is no grammar for '${language}'. Choose from: ${Object.keys(grammars).join(', ')}.`)
  );
}

/** Those that capture, each once. */
export function variablesIn(pattern: string): string[] {
  return [
    ...new Set(
      [...pattern.matchAll(metavariable)].flatMap(([, name]) =>
        name === undefined || name.startsWith('_') ? [] : name,
      ),
    ),
  ];
}

/** The words that every match holds, the longest first. */
export function wordsIn(pattern: string): string[] {
  const words =
    pattern
      .replace(metavariable, ' ')
      .replace(/(\/\/|#\s|\/\*).*/g, '')
      .match(/\w+/g) ?? [];
  return [...new Set(words)].sort((a, b) => b.length - a.length);
}
