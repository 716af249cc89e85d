// Usage: npm run test:windows [-- unit|integration ...] [--grep <text>]
import { parseArgs } from 'node:util';
import { runScript } from './project';
import { integrationSuiteUnderWine } from './suites/integration';
import { runSuites } from './suites/runSuites';
import { unitSuiteUnderWine } from './suites/unit';
import { installWindowsEditor } from './windows/installWindowsEditor';
import { installWine } from './windows/installWine';

runScript(async () => {
  const { values, positionals } = parseArgs({ options: { grep: { type: 'string' } }, allowPositionals: true });
  const { grep = '' } = values;
  const template = installWine();
  const { nodeProgram, folder } = installWindowsEditor();
  const wine = { template, nodeProgram };
  const suites = { integration: integrationSuiteUnderWine(grep, wine, folder), unit: unitSuiteUnderWine(grep, wine) };
  await runSuites(suites, positionals);
});
