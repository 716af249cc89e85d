import fs from 'node:fs';
import path from 'node:path';
import { bundleExtension, bundleForEditor } from './bundle';
import { projectRoot } from './project';

export const testSettings = {
  'typescript.updateImportsOnFileMove.enabled': 'always',
  'files.autoSave': 'off',
  'git.openRepositoryInParentFolders': 'always',
};

/** Builds the extension and the suite, and lays out the workspace that the suite expects: two empty folders. */
export async function prepareIntegration(
  scratch: string,
): Promise<{ workspace: string; example: string; suite: string }> {
  await bundleExtension();
  const folders = ['main', 'second'];
  for (const name of folders) fs.mkdirSync(path.join(scratch, name));
  const workspace = path.join(scratch, 'test.code-workspace');
  fs.writeFileSync(
    workspace,
    JSON.stringify({ folders: folders.map((name) => ({ path: name })), settings: testSettings }),
  );
  return {
    workspace,
    example: await buildExample(),
    suite: await bundleForEditor('test/integration/index.ts', 'integration'),
  };
}

async function buildExample(): Promise<string> {
  const folder = path.dirname(await bundleForEditor('example/extension.ts', 'example/extension'));
  fs.copyFileSync(path.join(projectRoot, 'example/package.json'), path.join(folder, 'package.json'));
  return folder;
}
