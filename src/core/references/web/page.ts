import path from 'node:path';
import { decodePercents } from '../../storage/foreignLocation';
import { splitExtension } from '../../storage/paths';
import type { Places } from '../places';
import { inStyleOf, startsWithDots, wayDown, wayTo } from '../relativePaths';
import { otherDrive, type Site } from '../sites';
import type { SourceTree } from '../sourceTree';

/** How a language writes a URL. */
export interface UrlSyntax {
  unescape(raw: string): string;
  /** Whether a space may stand in it. */
  readonly spaces: boolean;
  /** Set for a plain path, in which `%`, `?` and `#` mean themselves. */
  readonly literal?: boolean;
  /** The files that a name may stand for, beyond the one of that name. */
  readonly completions?: readonly Completion[];
}

/** `before + stem + after` is the file for the name `stem + written`. */
export type Completion = readonly [written: string, before: string, after: string];

/** What editors and site generators take a link to mean. */
export const pageCompletions: readonly Completion[] = [
  ['', '', '.md'],
  ['', '', '.html'],
  ['.html', '', '.md'],
];

/** Where sites keep what they serve from their root. */
const servedFolders = ['', 'public', 'static'];

/** A file whose references are URLs. */
export class Page {
  /** The folder that `<base>` names. */
  private base: string | undefined;

  constructor(
    private readonly tree: SourceTree,
    readonly file: string,
  ) {}

  /** Makes the later URLs start from this one. False if they then lead off the disk. */
  setBase(url: string): boolean {
    if (isRemote(url)) return false;
    if (!url.startsWith('/'))
      this.base = this.tree.real(path.resolve(path.dirname(this.file), url.replace(/[^/]*$/, '')));
    return true;
  }

  /** @param raw The URL as the text has it, from `start` on. */
  siteOf(start: number, raw: string, syntax: UrlSyntax): Site {
    const old = syntax.literal ? raw : raw.replace(/\\?(\?|(?<!&)#).*/s, '');
    const spans = [[start, start + old.length] as const];
    const rawNames = old.split('/');
    const names = syntax.literal ? rawNames : rawNames.map((name) => decodePercents(syntax.unescape(name)));
    const written = names.join('/');
    const found = old === '' || isRemote(written) || written.includes('\0') ? undefined : this.find(written, syntax);
    if (!found) return { spans };
    const { target, root, completion } = found;
    const { base } = this;
    // A name that stays is spelt as it was.
    const spelt = (name: string): string =>
      rawNames[names.indexOf(name)] ?? (syntax.literal ? name : encoded(name, old, syntax));
    const spell = (places: Places): ReturnType<NonNullable<Site['spell']>> => {
      const folder = root === undefined ? this.folderAfter(places, base) : places.placeOf(root);
      const place = shortened(places.placeOf(target), completion);
      const stays = this.tree.table.carries(target)
        ? path.join(folder, written)
        : this.tree.real(path.join(folder, written));
      if (path.resolve(stays) === place) return undefined;
      const way = (root === undefined ? wayTo : wayDown)(folder, place)?.split('/').map(spelt).join('/');
      if (way !== undefined)
        return root === undefined ? inStyleOf(old, way) : `/${way}${way && old.endsWith('/') ? '/' : ''}`;
      return root === undefined
        ? otherDrive(written)
        : { remark: `The file of '${written}' leaves the folder that '/' stands for. Change the link yourself.` };
    };
    return { spans, spell };
  }

  private folderAfter(places: Places, base: string | undefined): string {
    return base === undefined ? path.dirname(places.placeOf(this.file)) : places.placeOf(base);
  }

  private find(
    written: string,
    syntax: UrlSyntax,
  ): { target: string; root?: string; completion?: Completion } | undefined {
    const { tree } = this;
    if (written.startsWith('/')) {
      const roots = tree
        .foldersAbove(this.file)
        .reverse()
        .flatMap((folder) => servedFolders.map((name) => path.join(folder, name)));
      for (const root of written === '/' ? [] : roots) {
        const found = this.complete(path.join(root, written), syntax);
        if (found) return { ...found, root };
      }
      return undefined;
    }
    const location = path.resolve(this.folderAfter(tree.now, this.base), written);
    // What is not there yet, such as the output of a build, is still named from the page's new place.
    const isPath = startsWithDots(written) && path.extname(written) !== '' && !/[{}<>$]/.test(written);
    return this.complete(location, syntax) ?? (isPath ? { target: tree.real(location) } : undefined);
  }

  private complete(location: string, syntax: UrlSyntax): { target: string; completion?: Completion } | undefined {
    const { tree } = this;
    const name = path.basename(location);
    const exact = tree.fileAt(location);
    if (exact !== undefined) return { target: exact };
    for (const completion of syntax.completions ?? []) {
      const [written, before, after] = completion;
      const own = before + name.slice(0, name.length - written.length) + after;
      const target = name.endsWith(written) ? tree.fileAt(path.join(path.dirname(location), own)) : undefined;
      if (target !== undefined) return { target, completion };
    }
    const folder = tree.folderAt(location);
    return folder === undefined ? undefined : { target: folder };
  }
}

function isRemote(url: string): boolean {
  return /^([a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** Leaves off again what a completion had added, if the new name has it. */
function shortened(place: string, completion: Completion | undefined): string {
  if (!completion) return place;
  const [written, before, after] = completion;
  const end = after.replace('/', path.sep);
  if (!place.endsWith(end)) return before === '' && !after.includes('/') ? place : withoutExtension(place, after);
  const stem = place.slice(0, -end.length);
  const name = path.basename(stem);
  return path.join(path.dirname(stem), (name.startsWith(before) ? name.slice(before.length) : name) + written);
}

function withoutExtension(place: string, like: string): string {
  return path.extname(place) === path.extname(like) ? splitExtension(place)[0] : place;
}

/** Percent signs are safe in every syntax. Letters beyond ASCII get them only if the old URL had some so. */
function encoded(name: string, old: string, { spaces }: UrlSyntax): string {
  const unsafe = [
    /[%?#&()<>"'\\,:`]|\p{Cc}/u,
    ...(spaces && !old.includes('%20') ? [] : [/\s/u]),
    ...(/%[89a-f]/i.test(old) ? [/\P{ASCII}/u] : []),
  ];
  const percents = (character: string): string =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
  return [...name]
    .map((character) => (unsafe.some((each) => each.test(character)) ? percents(character) : character))
    .join('');
}
