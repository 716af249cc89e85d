import path from 'node:path';
import { hostPaths } from '../../storage/paths';
import { present } from '../../util/collections';
import type { Places } from '../places';
import type { Site } from '../sites';
import type { Span, Spelling } from '../types';
import { isIdentifier, modulePathOf, type ModuleName } from './modules';
import { absoluteName, unnameable, type PythonFile } from './pythonFile';
import type { Imported, ImportStatement } from './syntax';

const paths = hostPaths.exact;

/** Where a name is imported from after some moves. An empty `source` is a module at the top, which has no `from`. */
interface Origin {
  readonly source: string;
  /** Its new name, if it is a module. */
  readonly name?: string;
  readonly remark?: string;
}

/**
 * `from a import b, c`. The statement follows one of its names, and any other that ends up elsewhere gets a statement of
 * its own. So each edit depends on the moves of two modules, however long the list is.
 */
export function fromImportSites(file: PythonFile, statement: ImportStatement): Site[] {
  const { text, modules, tree } = file;
  const from = present(statement.from);
  const located =
    from.level === 0
      ? modules.locate(file.location, from.names)
      : { root: paths.ancestors(file.location)[from.level - 1], names: from.names };
  const start = located?.root === undefined ? undefined : { root: located.root, names: from.names };
  const container = start && modules.at(start);
  if (!start || container === undefined)
    return from.level > 0 && tree.table.carries(file.location) ? [lost(file, statement)] : [];

  const submoduleOf = ({ names }: Imported): string | undefined => {
    const isPackage = modulePathOf(container) === container || path.basename(container).startsWith('__init__.');
    const found = isPackage ? modules.at({ root: modulePathOf(container), names }) : undefined;
    return found !== undefined && container !== file.location && modules.hides(container, present(names[0]))
      ? undefined
      : found;
  };
  const items = statement.imported.map((item) => ({ item, module: submoduleOf(item) }));
  const anchor = items.find(({ module }) => module === undefined || !tree.table.carries(module)) ?? items[0];
  const originOf = (module: string | undefined, places: Places): Origin | undefined =>
    originAfter(file, statement, start, module ?? container, module !== undefined, places);
  const old = text.slice(...from.span);
  const head: Site = {
    spans: [from.head],
    spell(places) {
      const { source, remark } = originOf(anchor?.module, places) ?? {};
      if (source === undefined || (source === '' && statement.bracketed)) return unnameable(old);
      const respelt =
        text.slice(from.head[0], from.span[0]) +
        source +
        text.slice(from.span[1], from.head[1]).replace(/^(?=import)/, source.endsWith('.') ? '' : ' ');
      return { texts: [source === '' ? 'import' : respelt], remark };
    },
  };

  const nameSites = items.flatMap((each, index): Site[] => {
    const { item, module } = each;
    const spelt = ({ name = present(item.names[0]) }: Origin): string =>
      name === item.names[0]
        ? text.slice(...item.whole)
        : name === item.alias
          ? name
          : `${name} as ${item.alias ?? item.names[0]}`;
    if (each === anchor)
      return [{ spans: [item.whole], spell: (places) => spelt(originOf(module, places) ?? { source: '' }) }];
    const isBefore = index < items.indexOf(present(anchor));
    const removed = removalOf(text, statement, index, isBefore);
    const { at, around } = insertionOf(text, statement.span, isBefore);
    const spell = (places: Places): Spelling | undefined => {
      const [own, shared] = [originOf(module, places), originOf(anchor?.module, places)];
      if (!own || !shared) return own ? undefined : unnameable(`${old}.${item.names[0]}`);
      const stays = text.slice(removed[0], item.whole[0]) + spelt(own) + text.slice(item.whole[1], removed[1]);
      const alone = `${own.source === '' ? '' : `from ${own.source} `}import ${spelt(own)}`;
      return { texts: own.source === shared.source ? [stays, ''] : ['', around(alone)], remark: own.remark };
    };
    return [{ spans: [removed, [at, at]], spell }];
  });
  return [head, ...nameSites];
}

/** @param isMember Whether the module is one of the imported names, so that the source is its package. */
function originAfter(
  file: PythonFile,
  statement: ImportStatement,
  start: ModuleName,
  module: string,
  isMember: boolean,
  places: Places,
): Origin | undefined {
  const { level, names } = present(statement.from);
  const place = modulePathOf(places.placeOf(module));
  const importer = places.placeOf(file.location);
  const name = isMember ? path.basename(place) : undefined;
  if (name !== undefined && !isIdentifier(name)) return undefined;
  if (level > 0) {
    const source = isMember ? path.dirname(place) : place;
    const above = paths.ancestors(importer);
    const common = above.findIndex(
      (folder) => paths.contains(folder, isMember ? source : path.dirname(places.placeOf(module))) || folder === module,
    );
    // A relative import cannot go above its top package. Without an `__init__.py` to tell it, the old one shows how far it may go.
    const top = file.modules.topPackageOf(path.dirname(importer), places);
    const reaches = (folder: string): boolean =>
      [top, places.placeOf(start.root)].some((each) => each !== undefined && paths.contains(each, folder));
    const way =
      common < 0 || !reaches(present(above[common])) ? undefined : paths.below(present(above[common]), source);
    // One that went further up than it had to is left so.
    const isSame = path.join(above[level - 1] ?? '', ...names) === source && reaches(above[level - 1] ?? '');
    if (isSame) return { source: '.'.repeat(level) + names.join('.'), name };
    if (way?.every(isIdentifier)) return { source: '.'.repeat(common + 1) + way.join('.'), name };
  }
  const root = level === 0 ? start.root : path.dirname(file.modules.topPackageOf(start.root) ?? start.root);
  const old = level === 0 ? [...names, ...(isMember ? [path.basename(modulePathOf(module))] : [])] : undefined;
  const absolute = absoluteName(file, module, root, old, places);
  return (
    absolute && { source: absolute.names.slice(0, isMember ? -1 : undefined).join('.'), name, remark: absolute.remark }
  );
}

/** A name with one comma. Over several lines that is its own, so that comments stay. */
function removalOf(text: string, { imported, span }: ImportStatement, index: number, isBefore: boolean): Span {
  const [start, end] = present(imported[index]).whole;
  if (!/[\r\n]/.test(text.slice(...span)) || !text.slice(...span).includes('('))
    return isBefore ? [start, present(imported[index + 1]).whole[0]] : [present(imported[index - 1]).whole[1], end];
  const [, comma = '', lineEnd = ''] = /^([ \t]*,?[ \t]*)(\r?\n)?/.exec(text.slice(end, span[1])) ?? [];
  const indent = /\n([ \t]*)$/.exec(text.slice(span[0], start))?.[1];
  return indent !== undefined && lineEnd
    ? [start - indent.length, end + comma.length + lineEnd.length]
    : [start, end + comma.length];
}

/** On a line of its own, unless the statement shares its line with another. */
function insertionOf(
  text: string,
  [start, end]: Span,
  isBefore: boolean,
): { at: number; around: (statement: string) => string } {
  const lead = text.slice(text.lastIndexOf('\n', start - 1) + 1, start).replace(/^\uFEFF/, '');
  const [, rest, lineEnd = /\r\n/.test(text) ? '\r\n' : '\n'] =
    /^([ \t]*(?:#.*)?)(?:(\r?\n)|$)/.exec(text.slice(end)) ?? [];
  const isAlone = (start === 0 || lead.trim() === '') && rest !== undefined;
  const separator = isAlone ? lineEnd + (start === 0 ? '' : lead) : '; ';
  if (isBefore) return { at: start, around: (statement) => statement + separator };
  return { at: end + (isAlone ? rest.length : 0), around: (statement) => separator + statement };
}

/** A relative import of what is not in the tree, such as a compiled module, still counts from the file's new place. */
function lost(file: PythonFile, statement: ImportStatement): Site {
  const { level, names, span } = present(statement.from);
  const root = paths.ancestors(file.location)[level - 1] ?? file.location;
  return {
    spans: [span],
    spell: (places) =>
      originAfter(file, statement, { root, names }, `${path.join(root, ...names)}.py`, false, places)?.source ??
      unnameable(file.text.slice(...span)),
  };
}
