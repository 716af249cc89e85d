import path from 'node:path';
import type { SourceTree } from '../sourceTree';
import { stemOf } from './endings';

/** All that stands between two quotes of any kind on a line, and so every specifier without a quote in it. */
const betweenQuotes = /['"`]([^'"`\n]*)(?=['"`])/g;

/**
 * Tells whether a script that stays where it is may name something that moves, without parsing it. A specifier ends in
 * the name of its file or of a folder above that, or in dots. Any other goes through an entry of a config, and stays.
 */
export function clueTest({ moving, table }: SourceTree): (text: string) => boolean {
  const key = (name: string): string => stemOf(name.toLowerCase());
  const ends = new Set(
    [...moving, ...table.moves.map(({ to }) => to)].flatMap((file) => file.split(path.sep).map(key)),
  );
  const sources = new Set(table.moves.map(({ from }) => key(path.basename(from))));
  const isAnything = moving.some((file) => /['"`]|[\\/](package|[jt]sconfig.*)\.json$/.test(file));
  const mayName = (specifier: string): boolean => {
    if (/^#\w|^\.\.?([\\/]\.\.?)*[\\/]?$/.test(specifier)) return true;
    const names = specifier
      .replace(/[\\/]?([?#].*)?$/, '')
      .split(/[\\/]/)
      .map(key);
    return (
      (names.at(-1) !== '' && ends.has(names.at(-1) ?? '')) ||
      names.some((name) => sources.has(name)) ||
      /%|\\[ux]/.test(specifier)
    );
  };
  return (text) => {
    if (isAnything) return true;
    for (const [, between = ''] of text.matchAll(betweenQuotes))
      if (between.length < 1000 && mayName(between)) return true;
    return false;
  };
}
