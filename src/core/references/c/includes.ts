import path from 'node:path';
import { present } from '../../util/collections';
import type { Places } from '../places';
import { inStyleOf, wayDown, wayTo } from '../relativePaths';
import { otherDrive, type Site } from '../sites';
import type { SourceTree } from '../sourceTree';
import { Builds, type Build } from './builds';
import { includesIn, type Include } from './directives';
import { infer, namesakesOf, type Meaning } from './inference';
import { findHeader, type Header, type SearchPath } from './searchPaths';

const nowhere: SearchPath = { quoted: [], folders: [] };
const lastName = /include[^"<\n]*["<](?:[^">\n]*[\\/])?([^">\n]*)|import|embed/g;
const buildFile =
  /^(GNUmakefile|[Mm]akefile.*|CMakeLists\.txt|meson\.build|BUILD(\.bazel)?|\.cproject|compile_(commands\.json|flags\.txt)|.*\.vcxproj)$/;

/** An include with what it means, and the search paths under which it must go on meaning that. */
interface Resolved extends Meaning {
  readonly paths: readonly SearchPath[];
}

/** `#include` in C, C++ and their kin. */
export class IncludeFinder {
  private readonly builds: Builds;
  /** Those of the files that move, before and after. */
  private readonly names: ReadonlySet<string>;

  constructor(private readonly tree: SourceTree) {
    this.builds = new Builds(tree);
    this.names = new Set(
      [...tree.moving, ...tree.table.moves.map(({ to }) => to)].map((file) => path.basename(file).toLowerCase()),
    );
  }

  sitesIn(file: string, text: string): Site[] {
    const moves = this.tree.table.carries(file);
    const isConcerned = (name: string): boolean => moves || this.names.has(name.replace(/.*[\\/]/, '').toLowerCase());
    if (![...text.matchAll(lastName)].some(([, name]) => name === undefined || isConcerned(name))) return [];
    const includes = includesIn(text);
    if (!includes.some(({ name }) => isConcerned(name))) return [];
    const build = this.builds.of(file);
    const proven = this.provenFolders(file, includes);
    return includes.map((include) =>
      isConcerned(include.name)
        ? this.siteOf(file, include, this.resolve(file, include, build, proven))
        : { spans: [include.span] },
    );
  }

  private provenFolders(file: string, includes: readonly Include[]): string[] {
    const bases = includes.flatMap((include) => {
      if (findHeader(this.tree, include, path.dirname(file), nowhere) || namesakesOf(this.tree, include).length !== 1)
        return [];
      const { headers, doubt } = infer(this.tree, file, include, []);
      return doubt ? [] : headers.map(({ base }) => present(base));
    });
    return [...new Set(bases)];
  }

  private resolve(file: string, include: Include, build: Build, proven: readonly string[]): Resolved {
    const paths = build.paths.length > 0 ? build.paths : [nowhere];
    const found = paths.map((each) => findHeader(this.tree, include, path.dirname(file), each));
    const headers = [
      ...new Map(found.flatMap((header) => (header ? [[header.origin, header] as const] : []))).values(),
    ];
    if (headers.length > 1)
      return { headers, paths, doubt: `${include.name} means another file for some of the builds of this one` };
    if (headers.length === 1)
      return {
        headers,
        paths: build.paths.length > 0 ? paths.filter((_, index) => found[index]) : [{ quoted: [], folders: proven }],
      };
    if (build.exact && include.angled) return { headers, paths };
    return {
      ...infer(this.tree, file, include, proven),
      paths: paths.map((each) => ({ ...each, folders: [...each.folders, ...proven] })),
    };
  }

  private siteOf(file: string, include: Include, { headers, paths: known, doubt }: Resolved): Site {
    const { tree } = this;
    const spans = [include.span];
    const header = headers.find(({ origin }) => tree.table.carries(origin)) ?? headers[0];
    if (!header || path.isAbsolute(include.name))
      return header
        ? { spans, spell: (places) => absolute(include, places.placeOf(header.origin), header) }
        : { spans };
    const { origin, base } = header;
    const reaches = (each: SearchPath): boolean =>
      findHeader(tree, include, path.dirname(file), each)?.origin === origin;
    const working = known.filter(reaches);
    const paths =
      working.length > 0 ? working : known.map((each) => ({ quoted: [], folders: [present(base), ...each.folders] }));
    const losesBase = base !== undefined && tree.table.carries(base) && !this.goesAlong(base, file);
    return {
      spans,
      standing: doubt ? 'doubtful' : losesBase ? 'includeFolder' : 'sure',
      reason: doubt,
      spell: (places) => this.respelt(file, include, header, paths, places),
    };
  }

  private respelt(
    file: string,
    include: Include,
    { origin, base }: Header,
    before: readonly SearchPath[],
    places: Places,
  ): ReturnType<NonNullable<Site['spell']>> {
    const { name, angled } = include;
    const [folder, place] = [path.dirname(places.placeOf(file)), places.placeOf(origin)];
    const after = (each: string): string => (this.goesAlong(each, file) ? places.placeOf(each) : each);
    const paths = before.map((each) => ({ quoted: each.quoted.map(after), folders: each.folders.map(after) }));
    const works = (candidate: Omit<Include, 'span'>): boolean =>
      paths.every((each) => findHeader(this.tree, candidate, folder, each, places)?.origin === origin);
    if (works(include)) return undefined;
    const beside = wayTo(folder, place);
    const relative = beside === undefined ? [] : [{ name: inStyleOf(name, beside), angled: false }];
    const searched = paths.flatMap((each) => [...each.quoted, ...each.folders]);
    const below = (folders: readonly string[]): string[] => folders.flatMap((each) => wayDown(each, place) ?? []);
    const onPath = [
      ...below(base === undefined ? [] : [after(base)]),
      ...below(searched).sort((a, b) => a.length - b.length),
    ];
    const found = onPath.map((way) => ({ name: way, angled }));
    const chosen = (base === undefined ? [...relative, ...found] : [...found, ...relative]).find(works);
    if (!chosen) return otherDrive(name);
    const spelt = name.includes('\\') && !name.includes('/') ? chosen.name.replaceAll('/', '\\') : chosen.name;
    return chosen.angled ? `<${spelt}>` : `"${spelt}"`;
  }

  /** A folder stays on the search path if it moves as part of a whole project, with the file and its build. */
  private goesAlong(folder: string, file: string): boolean {
    const { table } = this.tree;
    const move = table.carrierOf(folder);
    if (move === undefined || move !== table.carrierOf(file)) return false;
    const carried = this.tree.foldersAbove(path.join(folder, 'x')).filter((each) => table.carries(each));
    return carried.some((each) => this.tree.namesIn(each).some((name) => buildFile.test(name)));
  }
}

function absolute({ angled }: Include, place: string, { origin }: Header): string | undefined {
  const name = place.split(path.sep).join('/');
  return place === origin ? undefined : angled ? `<${name}>` : `"${name}"`;
}
