import path from 'node:path';
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { present } from '../../util/collections';
import { languageOf } from '../languages';
import type { Places } from '../places';
import { dotted, inStyleOf, startsWithDots, wayDown, wayTo } from '../relativePaths';
import { otherDrive, type Site } from '../sites';
import type { SourceTree } from '../sourceTree';
import { endingOf, tailsOf } from './endings';
import { splitGlob, type Projects } from './projects';
import { aliasBaseOf, type Resolver } from './resolver';

interface Knowledge {
  readonly tree: SourceTree;
  readonly projects: Projects;
  readonly resolver: Resolver;
}

const pathOptions = [
  'baseUrl',
  'rootDir',
  'rootDirs',
  'typeRoots',
  'outDir',
  'outFile',
  'declarationDir',
  'tsBuildInfoFile',
];

/** The paths in a tsconfig or jsconfig. */
export function configSites(knowledge: Knowledge, config: string, text: string): Site[] {
  const { tree, projects, resolver } = knowledge;
  const root = parseTree(text, [], { allowTrailingComma: true });
  const at = (...keys: string[]): Node | undefined => root && findNodeAtLocation(root, keys);
  const project = projects.at(config);
  const ownFolder = (places: Places): string => path.dirname(places.placeOf(config));
  const aliasFolder =
    project.options.baseUrl === undefined ? ownFolder : (places: Places) => places.placeOf(aliasBaseOf(project));

  /** @param find Gives the file that a path without a wildcard stands for, where that may have a longer name. */
  const siteOf = (
    node: Node,
    folderOf = ownFolder,
    find?: (location: string) => string | undefined,
    needsDots = false,
  ): Site[] => {
    const value = String(node.value);
    if (value.includes('${') || path.isAbsolute(value)) return [];
    const [fixed, rest] = splitGlob(value);
    const named = tree.real(path.resolve(folderOf(tree.now), fixed));
    const file = rest === '' ? find?.(named) : undefined;
    const spell: Site['spell'] = (places) => {
      const carried = file === undefined || tree.table.carrierOf(file) === tree.table.carrierOf(named);
      const place = carried ? places.placeOf(named) : present(tailsOf(places.placeOf(file), endingOf(value, file))[0]);
      if (tree.real(path.resolve(folderOf(places), fixed)) === place && !tree.table.carries(place)) return undefined;
      const way = wayTo(folderOf(places), place);
      if (way === undefined) return otherDrive(value);
      const start = needsDots ? dotted(way) : inStyleOf(carried ? fixed : fixed.replace(/\/$/, ''), way);
      return JSON.stringify(fixed === '' ? (way === '' ? rest : `${start}/${rest}`) : start + rest).slice(1, -1);
    };
    return [{ spans: [[node.offset + 1, node.offset + node.length - 1]], spell }];
  };

  const lists = [at('files'), at('include'), at('exclude'), ...pathOptions.map((key) => at('compilerOptions', key))];
  const references = at('references')?.children?.map((each) => findNodeAtLocation(each, ['path'])) ?? [];
  const aliases = at('compilerOptions', 'paths')?.children?.map(({ children }) => children?.[1]) ?? [];
  const extended = stringsIn(at('extends')).filter(({ value }) => startsWithDots(String(value)));
  return [
    ...[...lists, ...references].flatMap(stringsIn).flatMap((node) => siteOf(node)),
    ...extended.flatMap((node) =>
      siteOf(node, ownFolder, (named) => tree.fileAt(named) ?? tree.fileAt(`${named}.json`), true),
    ),
    ...aliases
      .flatMap(stringsIn)
      .flatMap((node) =>
        siteOf(node, aliasFolder, (named) => resolver.targetOfAlias(project, named), aliasFolder === ownFolder),
      ),
    ...additionsTo(knowledge, config, text, stringsIn(at('include')).at(-1)),
  ];
}

function stringsIn(node: Node | undefined): Node[] {
  return (node?.type === 'array' ? (node.children ?? []) : [node]).filter(
    (each): each is Node => each?.type === 'string',
  );
}

/** What leaves `include`, and comes to no other project, is added to it. */
function additionsTo({ tree, projects }: Knowledge, config: string, text: string, last: Node | undefined): Site[] {
  if (!last) return [];
  const project = projects.at(config);
  const end = last.offset + last.length;
  const gap = /\r?\n[ \t]*$/.exec(text.slice(0, last.offset))?.[0] ?? ' ';
  const members = tree.moving.filter(
    (file) =>
      languageOf(path.basename(file)) === 'script' &&
      !project.files.includes(file) &&
      projects.lists(project, file, tree.now),
  );
  const samples = new Map(members.map((file) => [present(tree.table.carrierOf(file)), file]));
  return [...samples].map(([move, file]) => ({
    spans: [[end, end]],
    spell(places) {
      const place = places.placeOf(file);
      if (place === file || projects.listing(place, places) || projects.excludes(project, place, places))
        return undefined;
      const way = wayTo(path.dirname(places.placeOf(config)), present(tree.table.moves[move]).to);
      const { rootDir } = project.options;
      if (rootDir !== undefined && wayDown(places.placeOf(tree.real(rootDir)), place) === undefined)
        return { remark: `'${way}' leaves this project's rootDir. Widen that and include, or keep the file inside.` };
      return way === undefined
        ? way
        : `,${gap}${JSON.stringify(inStyleOf(String(last.value).replace(/\/$/, ''), way))}`;
    },
  }));
}
