import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { publicTypes } from '../../scripts/publicTypes';
import { needs } from '../support/abilities';
import { tempFolder } from '../support/files';

function assertNoCycle(files, importsOf, fewest) {
  const cleared = new Set();
  const visit = (file, way) => {
    assert.ok(!way.includes(file), [...way, file].join(' → '));
    if (cleared.has(file)) return;
    for (const imported of importsOf(file)) visit(imported, [...way, file]);
    cleared.add(file);
  };
  for (const file of files) visit(file, []);
  assert.ok(cleared.size > fewest);
}

describe('The source', () => {
  it('has no import cycle', function () {
    needs(this, 'esbuild');
    const { inputs } = buildSync({
      entryPoints: ['src/extension.ts', 'src/webview/main.tsx'],
      bundle: true,
      packages: 'external',
      platform: 'node',
      loader: { '.wat': 'empty' },
      outdir: 'out',
      write: false,
      metafile: true,
    }).metafile;
    assertNoCycle(Object.keys(inputs), (file) => inputs[file]?.imports.map((each) => each.path) ?? [], 100);
  });

  it('has no cycle of types among the changes, the edits and the preview', () => {
    const importsOf = (file) =>
      ts
        .preProcessFile(fs.readFileSync(file, 'utf8'))
        .importedFiles.flatMap(({ fileName }) =>
          fileName.startsWith('.') ? path.join(file, '..', `${fileName}.ts`) : [],
        );
    const files = ['changes', 'edits', 'preview'].flatMap((folder) =>
      fs
        .readdirSync(`src/core/${folder}`, { recursive: true })
        .flatMap((name) => (name.endsWith('.ts') ? path.join('src/core', folder, name) : [])),
    );
    assertNoCycle(files, importsOf, 40);
  });

  it('gives public types that compile alone', () => {
    const file = `${tempFolder({ 'refold.d.ts': publicTypes() })}/refold.d.ts`;
    const program = ts.createProgram([file, path.resolve('node_modules/@types/vscode/index.d.ts')], {
      strict: true,
      types: [],
      lib: ['lib.es2022.d.ts', 'lib.webworker.d.ts'],
    });
    const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
    assert.deepEqual(
      faults.map(({ messageText }) => messageText),
      [],
    );
    assert.match(fs.readFileSync(file, 'utf8'), /export interface RefoldApi/);
  });
});
