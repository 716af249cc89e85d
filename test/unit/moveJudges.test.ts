import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import ts from 'typescript';
import { needs } from '../support/abilities';
import { copyOf, filesBelow, readTree, slashed, writeTree } from '../support/files';
import { previewMoves } from '../support/moves';
import { runsOf } from '../support/runs';

const { dirname, basename, extname, join } = path.posix;
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1e9 });

/** Files go into other folders and new ones, get other names, and take those that others free; folders move whole. */
function movesIn(files, { mayMove = () => true, mayHold = () => true }) {
  const folders = [...new Set(files.map(dirname))];
  const step = fc.record({
    from: fc.oneof(
      { weight: 5, arbitrary: fc.constantFrom(...files.filter(mayMove)) },
      fc.constantFrom(...folders.filter((each) => each !== '.' && mayMove(each))),
    ),
    into: fc.option(fc.constantFrom(...folders.filter(mayHold)), { nil: undefined }),
    fresh: fc.boolean(),
    rename: fc.constantFrom(undefined, undefined, 'renamed', 'index', 'freed'),
    ticked: fc.constantFrom(true, true, true, false),
  });
  return fc.array(fc.noBias(step), { minLength: 4, maxLength: 30, size: 'max' }).map((steps) => {
    const [moves, unticked] = [{}, []];
    const nests = (a, b) => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);
    const stem = (name) => name.slice(0, name.length - extname(name).length).toLowerCase();
    for (const { from, into = dirname(from), fresh, rename, ticked } of steps) {
      const freed = Object.keys(moves).findLast((each) => extname(each) === extname(from) && extname(from) !== '');
      const to =
        (rename === 'freed' && freed) ||
        join(into, fresh ? 'fresh' : '', rename ? rename + extname(from) : basename(from));
      const isTaken = to !== freed && [...files, ...folders].some((each) => stem(each) === stem(to));
      const clashes = Object.entries(moves).some(
        ([a, b]) => nests(a, from) || nests(stem(b), stem(to)) || (to !== freed && nests(a, to)),
      );
      if (isTaken || clashes || nests(from, to)) continue;
      moves[from] = to;
      if (!ticked) unticked.push(from);
    }
    return { moves, unticked };
  });
}

/** @param graphOf Gives the files that each file refers to. With `placeOf`, it is asked of the moved tree. */
async function assertGraphStays(root, graphOf, { runs, fewestEdges, ...rules }) {
  const [tree, graph] = [readTree(root), graphOf(root, (name) => name)];
  const edges = Object.values(graph).flat().length;
  assert.ok(edges > fewestEdges, `The judge sees only ${edges} references.`);
  let edits = 0;
  const property = fc.asyncProperty(movesIn(Object.keys(tree), rules), async ({ moves, unticked }) => {
    const preview = await previewMoves(root, moves);
    for (const from of unticked) preview.tick(from, false);
    const { placeOf, proposal, world } = preview;
    if (!proposal.items.some((item) => proposal.activeCount(item) > 0)) return;
    edits += proposal.items.filter((item) => item.kind === 'text' && item.activeCount > 0).length;
    await preview.apply();
    try {
      const now = graphOf(root, placeOf);
      for (const [file, targets] of Object.entries(graph))
        assert.deepEqual(
          [file, [...new Set(now[placeOf(file)])].sort()],
          [file, [...new Set(targets.map(placeOf))].sort()],
        );
    } finally {
      assert.deepEqual([await world.engine.reverse('undo'), readTree(root)], [{ ok: true }, tree]);
    }
  });
  await fc.assert(property, { seed: 12, numRuns: runsOf(runs), endOnFailure: true });
  assert.ok(edits > 0);
}

describe('After random moves and ticks in real code, the same files are found by', () => {
  it("TypeScript's resolver, in Refold's own source", async () => {
    const root = copyOf({ src: 'src' }, /\.tsx?$/);
    const compilerOptions = {
      module: 'preserve',
      paths: { '@core/*': ['./src/core/*'], limits: ['./src/core/limits.ts'] },
    };
    writeTree(root, { 'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }) });
    // The editor's layer names the core by aliases here, and the core's own imports get extensions.
    for (const file of filesBelow(root).filter((name) => /^src\/(editor|core\/changes)/.test(name))) {
      const text = fs.readFileSync(path.join(root, file), 'utf8');
      const respelt = file.startsWith('src/core')
        ? text.replace(/(from '\.[^']*)'/g, "$1.js'")
        : text.replace(/'(\.\.\/)+core\//g, "'@core/").replaceAll('@core/limits', 'limits');
      writeTree(root, { [file]: respelt });
    }
    const graphOf = () => {
      const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
        path.join(root, 'tsconfig.json'),
        {},
        { ...ts.sys, onUnRecoverableConfigFileDiagnostic: assert.fail },
      );
      const own = (file) => slashed(path.relative(root, file));
      const cache = ts.createModuleResolutionCache(root, String, options);
      const importsOf = (file) =>
        ts
          .preProcessFile(fs.readFileSync(file, 'utf8'))
          .importedFiles.flatMap(
            ({ fileName }) =>
              ts.resolveModuleName(fileName, file, options, ts.sys, cache).resolvedModule?.resolvedFileName ?? [],
          );
      return Object.fromEntries(fileNames.map((file) => [own(file), importsOf(file).map(own)]));
    };
    await assertGraphStays(root, graphOf, { runs: 4, fewestEdges: 1000, mayMove: (name) => name !== 'tsconfig.json' });
  });

  for (const withDatabase of [true, false]) {
    it(`gcc -M, in two copies of the tree-sitter library, ${withDatabase ? 'with' : 'without'} compile_commands.json`, async function () {
      needs(this, 'gcc');
      const library = 'node_modules/tree-sitter-sources/vendor/tree-sitter/lib';
      const root = copyOf({ one: library, two: library }, /^(include|src)\/(?!wasm\/).*\.[ch]$/);
      const sources = filesBelow(root).filter((name) => /\/(lib|parser|query|lexer)\.c$/.test(name));
      const flagsOf = (source) => ['include', 'src'].map((folder) => `-I${source.slice(0, 3)}/${folder}`);
      const commands = sources.map((file) => ({ directory: root, file, arguments: ['gcc', ...flagsOf(file), file] }));
      if (withDatabase) writeTree(root, { 'compile_commands.json': JSON.stringify(commands) });
      const graphOf = (_, placeOf) =>
        Object.fromEntries(
          sources.map((source) => [
            placeOf(source),
            run(root, 'gcc', '-MM', '-xc', ...flagsOf(source), placeOf(source))
              .split(/[\s\\]+/)
              .slice(1, -1)
              .map((file) => join(file)),
          ]),
        );
      await assertGraphStays(root, graphOf, {
        runs: 4,
        fewestEdges: 150,
        mayMove: (name) => name !== 'compile_commands.json',
      });
    });
  }

  it('Python, in packages of its standard library', async function () {
    needs(this, 'python');
    const library = run('.', 'python3', '-c', 'import email; print(email.__path__[0])').trim();
    const root = copyOf(
      Object.fromEntries(
        ['email', 'xml', 'asyncio', 'concurrent'].map((name) => [name, path.join(library, '..', name)]),
      ),
      /\.py$/,
    );
    const graphOf = () => JSON.parse(run('.', 'python3', 'test/support/pythonGraph.py', root));
    await assertGraphStays(root, graphOf, {
      runs: 4,
      fewestEdges: 200,
      mayMove: (name) => !name.endsWith('__init__.py'),
    });
  });

  it("markdown-it, in undici's manual and in Refold's", async () => {
    const root = copyOf({ '.': 'node_modules/undici', refold: 'docs' }, /\.(md|png)$/);
    const graphOf = () => {
      const linksIn = (file) =>
        new MarkdownIt()
          .parse(fs.readFileSync(path.join(root, file), 'utf8'), {})
          .flatMap(({ children }) => children ?? [])
          .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
          .map((url) => decodeURIComponent(url.replace(/[?#].*/, '')))
          .flatMap((url) => (url === '' ? [] : join(url.startsWith('/') ? '.' : dirname(file), url)))
          .filter((target) => fs.statSync(path.join(root, target), { throwIfNoEntry: false })?.isFile());
      return Object.fromEntries(
        filesBelow(root)
          .filter((file) => file.endsWith('.md'))
          .map((file) => [file, linksIn(file)]),
      );
    };
    await assertGraphStays(root, graphOf, { runs: 10, fewestEdges: 150 });
  });
});
