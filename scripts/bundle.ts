import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as esbuild from 'esbuild';
import loadWabt from 'wabt';
import { bundledFile, bundledGrammars, bundledThemes } from '../src/core/colours/bundled';
import { grammars } from '../src/core/search/query';
import { writeManual } from './manual';
import { outFolder, projectRoot } from './project';
import { publicTypes } from './publicTypes';

const webAssemblyText: esbuild.Plugin = {
  name: 'wat',
  setup: (build) =>
    build.onLoad({ filter: /\.wat$/ }, async ({ path: file }) => {
      const module = (await loadWabt()).parseWat(file, fs.readFileSync(file, 'utf8'), { simd: true });
      module.validate();
      return { contents: module.toBinary({}).buffer, loader: 'binary' };
    }),
};

const forExtensionHost: esbuild.BuildOptions = {
  absWorkingDir: projectRoot,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // The `main` of jsonc-parser loads its parts in a way that cannot be bundled.
  mainFields: ['module', 'main'],
  plugins: [webAssemblyText],
  sourcemap: true,
  logLevel: 'warning',
};

/** The sources do not change while a script runs, however many of its suites ask. */
function once<T>(build: () => Promise<T>): () => Promise<T> {
  let built: Promise<T> | undefined;
  return () => (built ??= build());
}

export const bundleExtension = once(async (): Promise<void> => {
  const { metafile } = await esbuild.build({
    ...forExtensionHost,
    entryPoints: ['src/extension.ts'],
    outfile: 'dist/extension.js',
    external: ['vscode'],
    metafile: true,
  });
  const page = await esbuild.build({
    absWorkingDir: projectRoot,
    entryPoints: [
      { in: 'src/webview/main.tsx', out: 'preview' },
      { in: 'src/webview/preview.css', out: 'preview' },
    ],
    outdir: 'dist',
    bundle: true,
    minify: true,
    target: 'chrome120',
    loader: { '.ttf': 'file' },
    assetNames: '[name]',
    logLevel: 'warning',
    metafile: true,
  });
  writeNotices([...Object.keys({ ...metafile.inputs, ...page.metafile.inputs }), ...(await bundleWorkers())]);
  fs.writeFileSync(path.join(projectRoot, 'dist/refold.d.ts'), publicTypes());
  writeManual();
});

/** What the workers load, by the names that it asks for. */
const webAssembly: Record<string, string> = {
  ...Object.fromEntries(
    Object.keys(grammars).map((name) => [
      name,
      `node_modules/@vscode/tree-sitter-wasm/wasm/tree-sitter-${name.replace('csharp', 'c-sharp')}.wasm`,
    ]),
  ),
  c: 'node_modules/tree-sitter-c/tree-sitter-c.wasm',
  'ast-grep': 'node_modules/@ast-grep/wasm/wasm_bg.wasm',
  oniguruma: 'node_modules/vscode-oniguruma/release/onig.wasm',
  'tree-sitter': 'node_modules/web-tree-sitter/web-tree-sitter.wasm',
};

/** Writes what the pool of workers loads, and gives the files that went into it. */
export const bundleWorkers = once(async (): Promise<string[]> => {
  const { metafile } = await esbuild.build({
    ...forExtensionHost,
    entryPoints: ['src/core/workers/thread.ts', 'src/core/workers/jobs/*.ts'],
    entryNames: '[name]',
    outdir: 'dist/workers',
    // TypeScript asks for these only to report its own faults.
    external: ['source-map-support', 'inspector'],
    // web-tree-sitter is an ES module, which asks where it is.
    define: { 'import.meta.url': 'ownUrl' },
    banner: { js: "const ownUrl = require('node:url').pathToFileURL(__filename).href;" },
    minify: true,
    sourcemap: false,
    metafile: true,
  });
  for (const [name, file] of Object.entries(webAssembly))
    fs.copyFileSync(path.join(projectRoot, file), path.join(projectRoot, `dist/workers/${name}.wasm`));
  return [...Object.keys(metafile.inputs), ...Object.values(webAssembly), ...(await writeColours())];
});

/** Writes the grammars and themes that stand in where the host has none, and gives the files that they are from. */
async function writeColours(): Promise<string[]> {
  const sources = [
    ...Object.keys(bundledGrammars).map((name) => ({ name, file: `node_modules/@shikijs/langs/dist/${name}.mjs` })),
    ...Object.values(bundledThemes).map((name) => ({ name, file: `node_modules/@shikijs/themes/dist/${name}.mjs` })),
  ];
  for (const { name, file } of sources) {
    const loaded = (await import(pathToFileURL(path.join(projectRoot, file)).href)) as { default: unknown };
    // A grammar comes last, after those that it embeds.
    fs.writeFileSync(
      path.join(projectRoot, 'dist/workers', bundledFile(name)),
      JSON.stringify([loaded.default].flat().at(-1)),
    );
  }
  return sources.map(({ file }) => file);
}

/** Bundles a module for VS Code's extension host, and returns its path. */
export async function bundleForEditor(entryPoint: string, name: string): Promise<string> {
  const outfile = path.join(outFolder, `${name}.js`);
  await esbuild.build({ ...forExtensionHost, entryPoints: [entryPoint], outfile, external: ['vscode', 'mocha'] });
  return outfile;
}

/** Bundles modules for a Node that cannot run esbuild, and so no TypeScript. The files keep their names and folders. */
export async function bundleForNode(
  input: Pick<esbuild.BuildOptions, 'entryPoints' | 'stdin' | 'outdir' | 'outfile'>,
): Promise<void> {
  await esbuild.build({ ...forExtensionHost, ...input, external: ['esbuild', 'mocha', 'typescript', 'vscode'] });
}

/** The licences of the bundled libraries ask that their texts go with every copy. */
function writeNotices(inputs: readonly string[]): void {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const absolute = path.resolve(projectRoot, folder);
    const licence = fs.readdirSync(absolute).find((name) => /^licen[cs]e/i.test(name));
    const text = licence ? fs.readFileSync(path.join(absolute, licence), 'utf8') : declaredLicence(absolute);
    return `${folder.replace(/.*node_modules\//, '')}\n\n${text}`;
  });
  fs.writeFileSync(path.join(projectRoot, 'dist/THIRD-PARTY-NOTICES.txt'), notices.join('\n----------\n\n'));
}

/** For a package that names its licence and ships no text of it. */
function declaredLicence(folder: string): string {
  const manifest = fs.readFileSync(path.join(folder, 'package.json'), 'utf8');
  const { license, collaborators = [] } = JSON.parse(manifest) as { license?: string; collaborators?: string[] };
  if (license !== 'MIT') throw new Error(`${folder} is bundled but has no licence file.`);
  const own = fs.readFileSync(path.join(projectRoot, 'LICENSE'), 'utf8');
  return own.replace(
    /^Copyright.*/m,
    `Copyright (c) ${collaborators.map((each) => each.replace(/ <.*/, '')).join(', ')}`,
  );
}
