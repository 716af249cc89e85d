import { createVSIX } from '@vscode/vsce';
import { bundleExtension } from './bundle';
import { projectRoot } from './project';

export async function writeVsix(packagePath: string): Promise<void> {
  await bundleExtension();
  // The README's relative links are rewritten to the repository's once package.json names one.
  const { repository } = (await import('../package.json')).default as { repository?: unknown };
  await createVSIX({
    cwd: projectRoot,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: repository !== undefined,
  });
}
