import path from 'node:path';
import ts from 'typescript';
import type { Places } from '../places';
import { dotted, wayTo } from '../relativePaths';
import { otherDrive, shifted, type Site } from '../sites';
import type { SourceTree } from '../sourceTree';
import type { Span, Spelling } from '../types';
import { Page } from '../web/page';
import { candidatesFor, type Import } from './candidates';
import { clueTest } from './clues';
import { configSites } from './configs';
import { endingOf, stemOf, tailsOf } from './endings';
import { Projects } from './projects';
import { isDeclaration, Resolver, type Importer } from './resolver';
import { specifiersIn, type Specifier } from './specifiers';

/** What bundlers let follow a name. A `#` at the start begins one of a package's own imports. */
const query = /(?<=.)[?#].*$/s;
/** No package has such a name, so it is an alias of some bundler. */
const bundlerAlias = /^([@~]|[~$]\w+)\//;

/** TypeScript and JavaScript. A new specifier counts only once TypeScript has resolved it to the same file. */
export class ScriptFinder {
  private readonly projects: Projects;
  private readonly resolver: Resolver;
  /** A file that arrives may take an import away from its namesake. */
  private readonly arrivingStems: ReadonlySet<string>;
  private readonly hasClue: (text: string) => boolean;

  constructor(private readonly tree: SourceTree) {
    const { moves } = tree.table;
    this.projects = new Projects(tree);
    this.resolver = new Resolver(tree);
    this.arrivingStems = new Set(moves.map(({ to }) => stemOf(path.basename(to))));
    this.hasClue = clueTest(tree);
  }

  /** @param dialect A name with the extension to parse it by. */
  sitesIn(
    file: string,
    text: string,
    dialect = path.extname(file) === '' ? 'command.js' : path.basename(file),
  ): Site[] {
    if (!this.tree.table.carries(file) && !this.hasClue(text)) return [];
    const project = this.projects.of(file);
    return specifiersIn(dialect, text).map((specifier) => {
      const [start, end] = specifier.span;
      if (specifier.kind === 'path' || specifier.kind === 'url')
        return new Page(this.tree, file).siteOf(start, text.slice(start, end), {
          unescape: String,
          spaces: true,
          literal: specifier.kind === 'path',
          completions: [
            ['', '', '.ts'],
            ['', '', '.d.ts'],
            ['.js', '', '.ts'],
          ],
        });
      return this.siteOf(specifier, text.charAt(start - 1), {
        location: file,
        project,
        kind: specifier.kind,
        places: this.tree.now,
        lax: false,
      });
    });
  }

  /** In the scripts of a page or component. */
  embeddedSitesIn(file: string, text: string, scripts: readonly Span[]): Site[] {
    return scripts.flatMap((span) => shifted(this.sitesIn(file, text.slice(...span), 'script.ts'), span[0]));
  }

  configSitesIn(file: string, text: string): Site[] {
    return configSites({ tree: this.tree, projects: this.projects, resolver: this.resolver }, file, text);
  }

  private siteOf({ span, value }: Specifier, quote: string, strict: Importer): Site {
    const { table } = this.tree;
    const spans = [span];
    const written = (name: string, old: string): string => escaped(name + value.slice(old.length), quote);
    const found = this.find(value, strict);
    if (!found) return this.unresolved(spans, value.replace(query, ''), strict.location, written);
    const { name, target, importer } = found;
    const { config } = importer.project;
    const concerned = [importer.location, target, config, found.declarations].some(
      (each) => each !== undefined && table.carries(each),
    );
    if (
      (isInstalled(target) && !ts.isExternalModuleNameRelative(name)) ||
      !(concerned || this.arrivingStems.has(stemOf(path.posix.basename(name))))
    )
      return { spans };
    return {
      spans,
      spell: (places) => {
        const next = this.respelt(found, places);
        if (typeof next !== 'string') return next;
        const isOdd = next !== name && importer.kind !== 'require' && /.[#?%]/.test(next);
        const remark = isOdd
          ? `Node reads '${next}' as a URL, in which #, ? and % mean something else. Check it.`
          : this.partingOf(found, next, places);
        return { texts: next === name ? undefined : [written(next, name)], remark };
      },
    };
  }

  private find(value: string, strict: Importer): Import | undefined {
    const isPackage = /^(node:|[a-z][\w-]*$)/.test(value);
    for (const name of new Set([value, value.replace(query, '')])) {
      for (const importer of isPackage ? [strict] : [strict, { ...strict, lax: true }]) {
        const target = this.resolver.resolve(name, importer);
        if (target === undefined) continue;
        const running = { ...importer, lax: true, running: true };
        const code =
          importer.kind !== 'type' && isDeclaration(target) && !isInstalled(target)
            ? this.resolver.resolve(name, running)
            : undefined;
        return code === undefined
          ? { name, target, importer }
          : { name, target: code, importer: running, declarations: target };
      }
    }
    return undefined;
  }

  private unresolved(spans: Span[], name: string, file: string, written: (name: string, old: string) => string): Site {
    const { tree } = this;
    // What is not there yet, such as generated code, is still named from the importer's new place.
    if (/^\.\.?\//.test(name)) {
      const target = tree.real(path.resolve(path.dirname(file), name));
      const spell = (places: Places): Spelling | string | undefined => {
        const [folder, place] = [path.dirname(places.placeOf(file)), places.placeOf(target)];
        const way = wayTo(folder, place);
        return tree.real(path.resolve(folder, name)) === place
          ? undefined
          : way === undefined
            ? otherDrive(name)
            : written(dotted(way), name);
      };
      return { spans, spell };
    }
    const alias = bundlerAlias.exec(name)?.[0];
    const rest = path.sep + path.normalize(name.slice(alias?.length));
    const tailIn = (each: string): string | undefined => tailsOf(each, 'folder').find((tail) => tail.endsWith(rest));
    const target = alias === undefined ? undefined : tree.moving.find(tailIn);
    if (target === undefined) return { spans };
    const base = String(tailIn(target)).slice(0, -rest.length);
    return {
      spans,
      standing: 'doubtful',
      reason: `No tsconfig or jsconfig says where '${alias}' leads`,
      spell(places) {
        const way = wayTo(places.placeOf(base), String(tailsOf(places.placeOf(target), endingOf(name, target))[0]));
        return way === undefined ? way : written(alias + way, name);
      },
    };
  }

  private respelt(found: Import, places: Places): string | Spelling {
    const { name, target, importer: before } = found;
    const location = places.placeOf(before.location);
    const project = location === before.location ? before.project : this.projects.after(before.location, places);
    const importer = { ...before, location, project, places };
    const leadsThere = (candidate: string): boolean => this.resolver.resolve(candidate, importer) === target;
    if (leadsThere(name)) return name;
    for (const candidate of candidatesFor(this.tree, found, importer)) if (leadsThere(candidate)) return candidate;
    return {
      remark: `'${name}' will no longer lead to its file. Change it, or the package.json or link that it goes through.`,
    };
  }

  /** An import follows the code. A file that is checked for types may then miss their declarations. */
  private partingOf({ declarations, importer }: Import, name: string, places: Places): string | undefined {
    if (declarations === undefined || /\.[cm]?jsx?$/.test(importer.location)) return undefined;
    const after = { ...importer, location: places.placeOf(importer.location), places, running: false };
    if (this.resolver.resolve(name, after) === declarations) return undefined;
    return `'${name}' will no longer find its types in ${path.basename(declarations)}. Move that together with the code.`;
  }
}

function isInstalled(file: string): boolean {
  return file.split(path.sep).includes('node_modules');
}

function escaped(text: string, quote: string): string {
  return text.replace(/[\\'"`]|\$(?=\{)/g, (character) =>
    character === '\\' || character === quote || (character === '$' && quote === '`') ? `\\${character}` : character,
  );
}
