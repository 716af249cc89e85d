import { createVSIX } from '@vscode/vsce';
import { bundleExtension } from './bundle';
import { writePage } from './manual';
import { projectRoot } from './project';

export async function writeVsix(packagePath: string): Promise<void> {
  await bundleExtension();
  const { repository } = (await import('../package.json')).default as { repository?: unknown };
  await createVSIX({
    cwd: projectRoot,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    readmePath: writePage(repository !== undefined),
  });
}
