import fs from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';
import { outFolder, projectRoot } from './project';
import { publicTypes } from './publicTypes';

const forExtensionHost: esbuild.BuildOptions = {
  absWorkingDir: projectRoot,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // The `main` of jsonc-parser loads its parts in a way that cannot be bundled.
  mainFields: ['module', 'main'],
  sourcemap: true,
  logLevel: 'warning',
};

export async function bundleExtension(): Promise<void> {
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
}

/** Writes what the pool of workers loads, and gives the files that went into it. */
export async function bundleWorkers(): Promise<string[]> {
  const { metafile } = await esbuild.build({
    ...forExtensionHost,
    entryPoints: ['src/core/workers/thread.ts', 'src/core/workers/jobs/*.ts'],
    entryNames: '[name]',
    outdir: 'dist/workers',
    // TypeScript asks for these only to report its own faults.
    external: ['source-map-support', 'inspector'],
    minify: true,
    sourcemap: false,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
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
    if (!licence) throw new Error(`${folder} is bundled but has no licence file.`);
    return `${folder.replace(/.*node_modules\//, '')}\n\n${fs.readFileSync(path.join(absolute, licence), 'utf8')}`;
  });
  fs.writeFileSync(path.join(projectRoot, 'dist/THIRD-PARTY-NOTICES.txt'), notices.join('\n----------\n\n'));
}
