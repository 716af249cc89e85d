import path from 'node:path';
import { hostPaths } from '../../storage/paths';
import { present } from '../../util/collections';
import { anyOf } from '../../util/patterns';
import { languageOf } from '../languages';
import type { Site } from '../sites';
import type { SourceTree } from '../sourceTree';
import { attributeSites } from './attributes';
import { fromImportSites } from './fromImports';
import { modulePathOf, Modules } from './modules';
import { plainImportSites } from './plainImports';
import { readPython } from './syntax';

/** Python's `import` and `from … import`. */
export class PythonFinder {
  private readonly modules: Modules;
  /** A file that stays where it is must hold the name of a moved module to be worth parsing. */
  private readonly clue: RegExp;
  /** The moved modules and packages that are inside a package, by their dotted names. */
  private readonly byName = new Map<string, { module: string; root: string }>();
  private readonly anyName: RegExp;

  constructor(private readonly tree: SourceTree) {
    this.modules = new Modules(tree);
    const files = tree.moving.filter((file) => languageOf(path.basename(file)) === 'python' || file.endsWith('.pyx'));
    const moves = [...new Set(files.map((file) => present(tree.table.moves[present(tree.table.carrierOf(file))])))];
    const names = moves.flatMap(({ from, to }) => [from, to]).map((each) => path.basename(modulePathOf(each)));
    // The other files of a package name its `__init__.py` by dots alone.
    const dots = files.some((file) => path.basename(file).startsWith('__init__.'))
      ? String.raw`|from\s*\.+\s*import`
      : '';
    this.clue = new RegExp(anyOf(names) + dots);
    for (const { from: module } of moves) {
      const top = this.modules.topPackageOf(path.dirname(module));
      const dotted = top === undefined ? [] : present(hostPaths.exact.below(path.dirname(top), modulePathOf(module)));
      if (top !== undefined && dotted.length > 1)
        this.byName.set(dotted.join('.'), { module, root: path.dirname(top) });
    }
    this.anyName = new RegExp(String.raw`(?<![\w.])${anyOf(this.byName.keys())}(?!\w)`, 'g');
  }

  sitesIn(location: string, text: string): Site[] {
    if (!this.tree.table.carries(location) && !this.clue.test(text)) return [];
    const file = { ...readPython(text), location, text, tree: this.tree, modules: this.modules };
    const sites = [
      ...file.statements.flatMap((statement) => (statement.from ? fromImportSites(file, statement) : [])),
      ...plainImportSites(file),
      ...attributeSites(file),
    ];
    return [
      ...sites,
      ...file.statements
        .flatMap(({ from, imported }) => (from ? [from.span] : imported.map(({ span }) => span)))
        .map((span) => ({ spans: [span] })),
    ];
  }

  /** Dotted names in any text: an entry point, a setting, the target of a mock. */
  mentionsIn(text: string): Site[] {
    return [...(this.byName.size === 0 ? [] : text.matchAll(this.anyName))].map(({ 0: name, index }) => {
      const { module, root } = present(this.byName.get(name));
      return {
        spans: [[index, index + name.length]],
        standing: 'mention',
        spell: (places) => this.modules.nameAfter(module, root, path.join(root, 'x'), places)?.names.join('.'),
      };
    });
  }
}
