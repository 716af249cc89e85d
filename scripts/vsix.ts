import fs from 'node:fs';
import path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { bundleExtension } from './bundle';
import { writePage } from './manual';
import { projectRoot } from './project';
import { scratchFolder } from './scratch';

export async function writeVsix(packagePath: string): Promise<void> {
  await bundleExtension();
  const { repository } = (await import('../package.json')).default as { repository?: unknown };
  const readmePath = writePage(repository !== undefined);
  await createVSIX({ cwd: stage(), packagePath, dependencies: false, allowMissingRepository: true, readmePath });
}

/** vsce tries `.vscodeignore` on every file below it, which with the installed editors takes ten seconds. */
function stage(): string {
  const folder = scratchFolder('stage');
  const named = fs.readFileSync(path.join(projectRoot, '.vscodeignore'), 'utf8').match(/(?<=^!)[^/\r\n]+/gm) ?? [];
  for (const name of new Set(['package.json', '.vscodeignore', ...named]))
    fs.cpSync(path.join(projectRoot, name), path.join(folder, name), { recursive: true });
  return folder;
}
