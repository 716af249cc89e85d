import fs from 'node:fs';
import path from 'node:path';
import { bundleExtension, bundleForEditor } from '../bundle';
import { outFolder, projectRoot } from '../project';

const settings = {
  'typescript.updateImportsOnFileMove.enabled': 'always',
  'files.autoSave': 'off',
  'git.openRepositoryInParentFolders': 'always',
};

/** Where `buildIntegration` puts the example extension and the suite. */
export const built = { example: path.join(outFolder, 'example'), suite: path.join(outFolder, 'integration.js') };

/** The extensions that the suite needs beside Refold, by their names. */
export const companions = {
  example: built.example,
  'drawing-editor': path.join(projectRoot, 'test/fixtures/drawing-editor'),
};

export async function buildIntegration(): Promise<void> {
  await bundleExtension();
  await bundleForEditor('example/extension.ts', 'example/extension');
  fs.copyFileSync(path.join(projectRoot, 'example/package.json'), path.join(built.example, 'package.json'));
  await bundleForEditor('test/integration/index.ts', 'integration');
}

/** Lays out the workspace that the suite expects, two empty folders, and gives its file. */
export function writeWorkspace(parent: string): string {
  const folders = ['main', 'second'];
  for (const name of folders) fs.mkdirSync(path.join(parent, name));
  const workspace = path.join(parent, 'test.code-workspace');
  fs.writeFileSync(workspace, JSON.stringify({ folders: folders.map((name) => ({ path: name })), settings }));
  return workspace;
}
