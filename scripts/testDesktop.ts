import fs from 'node:fs';
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { prepareIntegration } from './integrationWorkspace';
import { cacheFolder, projectRoot, runScript } from './project';
import { scratchFolder } from './scratch';

runScript(async () => {
  const scratch = scratchFolder('desktop');
  const { workspace, example, suite } = await prepareIntegration(scratch);
  await runTests({
    cachePath: cacheFolder,
    extensionDevelopmentPath: [projectRoot, example],
    extensionTestsPath: suite,
    launchArgs: [workspace, '--disable-workspace-trust', '--user-data-dir', path.join(scratch, 'profile')],
  }).finally(() => fs.rmSync(scratch, { recursive: true, force: true }));
});
