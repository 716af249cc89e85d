import path from 'node:path';
import { hostPaths } from '../storage/paths';
import { getOrCreate, present } from '../util/collections';
import { anyOf } from '../util/patterns';
import { ownPlace } from './ownFolder';
import type { Places } from './places';
import { inStyleOf, startsWithDots, wayTo } from './relativePaths';
import type { Site } from './sites';
import type { SourceTree } from './sourceTree';

const nameCharacter = /[\p{L}\p{N}_.@+~-]/u;
const goesOn = /^(?:[\p{L}\p{N}_@+~-]|\.[\p{L}\p{N}])/u;
const dottedPath = /(?<![\w./\\$})-])\.\.?(?:\/[\p{L}\p{N}_.@+~-]+)+(?<![^./]\.)/gu;

const generated = /\.(map|lock|tsbuildinfo)$|-lock\.(json|yaml)$/;

/** A path as a text has it. */
interface Written {
  readonly start: number;
  readonly end: number;
  readonly names: readonly string[];
  readonly separator: string;
  /** Whether a separator comes before it: it is absolute, or follows a variable. */
  readonly follows: boolean;
}

/** Finds what looks like the path of a moved file in any text. It knows no syntax, so nothing that it finds is sure. */
export class MentionFinder {
  private readonly sourcesByName = new Map<string, string[]>();
  private readonly anyName: RegExp;

  constructor(private readonly tree: SourceTree) {
    for (const { from } of tree.table.moves) getOrCreate(this.sourcesByName, path.basename(from), () => []).push(from);
    this.anyName = new RegExp(anyOf(this.sourcesByName.keys()), 'g');
  }

  /** @param wordy Set for code and prose, where a lone word is seldom a folder. */
  sitesIn(file: string, text: string, wordy: boolean): Site[] {
    const sites: Site[] = [];
    if (generated.test(file)) return sites;
    for (const { 0: name, index } of text.matchAll(this.anyName)) {
      const end = index + name.length;
      const sources = present(this.sourcesByName.get(name));
      const written = goesOn.test(text.slice(end, end + 2)) ? undefined : pathEndingIn(text, index, name, sources);
      if (written && this.readsAsPath(text, written, sources, wordy))
        sites.push(...this.siteOf(file, text, written, sources));
    }
    if (!this.tree.table.carries(file)) return sites;
    for (const { 0: old, index: start } of text.matchAll(dottedPath)) {
      const target = this.existing(path.resolve(path.dirname(file), old));
      const written = { start, end: start + old.length, names: old.split('/'), separator: '/', follows: false };
      if (target !== undefined) sites.push(mention(written, target, (places) => path.dirname(places.placeOf(file))));
    }
    return sites;
  }

  /** The name of a folder is often a common word, a route or a key, so it needs more to show that it is a path. */
  private readsAsPath(
    text: string,
    { start, end, names, follows }: Written,
    sources: readonly string[],
    wordy: boolean,
  ): boolean {
    const member = /^[\\/]+([\p{L}\p{N}_.@+~-]*)(.?)/u.exec(text.slice(end, end + 300));
    if (member) {
      const [, name = '', next = ''] = member;
      const isOpen = name === '' || /[*?$%{[]/.test(next);
      const has = (source: string): boolean =>
        this.tree.namesIn(source).some((each) => each.startsWith(name.replace(/\.+$|\.[cm]?js$/, '')));
      if (!isOpen) return sources.some(has);
    }
    if (names.length > 1 || /\../.test(present(names[0]))) return true;
    if (follows) return /[\w)}>%]/.test(text.charAt(start - 2));
    if (member) return true;
    if (!wordy) return !/^["']?\s*[:=]/.test(text.slice(end, end + 4));
    const line = text.slice(Math.max(text.lastIndexOf('\n', start), start - 200, 0), end);
    return /["']$/.test(text.charAt(start - 1)) && ownPlace.test(line);
  }

  private siteOf(file: string, text: string, written: Written, sources: readonly string[]): Site[] {
    const { names, follows, start, separator } = written;
    const drive = follows ? (/[a-z]:$/i.exec(text.slice(0, start - separator.length).slice(-2))?.[0] ?? '') : '';
    const top = path.resolve(`${drive}/`);
    const above = this.tree.foldersAbove(file);
    const dotted = startsWithDots(present(names[0]));
    const bases = [...(follows ? [top] : []), ...(dotted || names.length === 1 ? [above[0], above.at(-1)] : above)];
    for (const base of bases.map(present)) {
      const target = this.existing(path.resolve(base, ...names));
      if (target === undefined) continue;
      const baseAfter = (places: Places): string =>
        base === above[0] ? path.dirname(places.placeOf(file)) : places.placeOf(base);
      return sources.includes(target) ? [mention(written, target, baseAfter)] : [];
    }

    // What it starts from is not known, so it counts only if no other file ends the same.
    const endsSo = (location: string): boolean => location.endsWith(path.sep + names.join(path.sep));
    const [target, ...rivals] = new Set([...sources, ...this.tree.named(present(names.at(-1)))].filter(endsSo));
    if (target === undefined || rivals.length > 0 || !sources.includes(target)) return [];
    const base = present(hostPaths.ancestors(target)[names.length - 1]);
    if (names.length > 1 || follows) return [mention(written, target, () => base)];
    return this.tree.typeOf(target) === 'file'
      ? [mention(written, target, (places) => path.dirname(places.placeOf(target)))]
      : [];
  }

  private existing(location: string): string | undefined {
    return this.tree.fileAt(location) ?? this.tree.folderAt(location);
  }
}

function mention(
  { start, end, names, separator }: Written,
  target: string,
  baseAfter: (places: Places) => string,
): Site {
  return {
    spans: [[start, end]],
    standing: 'mention',
    spell(places) {
      const [base, place] = [baseAfter(places), places.placeOf(target)];
      const way = path.resolve(base, ...names) === place ? undefined : wayTo(base, place);
      return way === undefined ? way : inStyleOf(names.join('/'), way).replaceAll('/', separator);
    },
  };
}

/** Reads backwards from a name. Undefined if that is the end of a longer one, or of a URL. */
function pathEndingIn(text: string, index: number, name: string, sources: readonly string[]): Written | undefined {
  const names = [name];
  // Only a name that is known can be told from the words before it if it has a space in it.
  const known = sources.flatMap((source) => source.split(path.sep)).filter((each) => each.includes(' '));
  let [start, separator] = [index, '/'];
  const written = (follows: boolean): Written => ({ start, end: index + name.length, names, separator, follows });
  if (wordBefore(text, start).replace(/^-[IL]$/, '') !== '') return undefined;
  for (;;) {
    const before = ['\\\\', '\\', '/'].find((each) => text.endsWith(each, start));
    if (before === undefined) return written(false);
    const end = start - before.length;
    const word = known.find((each) => text.endsWith(each, end)) ?? wordBefore(text, end).replace(/^-[IL](?=.)/, '');
    if (word === '' && text[end - 1] === '/') return text.endsWith(':/', end) ? undefined : written(true);
    separator = before;
    if (word === '' || text[end - word.length - 1] === '$') return written(true);
    names.unshift(word);
    start = end - word.length;
  }
}

function wordBefore(text: string, end: number): string {
  let start = end;
  while (start > Math.max(end - 255, 0) && nameCharacter.test(text.charAt(start - 1))) start--;
  return text.slice(start, end);
}
