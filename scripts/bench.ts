// Usage: npm run bench [-- listing|view|apply|preview|review|replace|moves|cleanUp|scaling ...] [-- --quick]
// --quick leaves out the tenfold sizes. REFOLD_BENCH_DATA names a folder that keeps the large trees between runs.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { drive } from '../bench/driver';
import { row } from '../bench/measure';
import { rivalRounds, writeFlatTree, writeProject, writeSources, writeUntidyProject } from '../bench/trees';
import { astGrep } from './astGrep';
import { bundleForEditor } from './bundle';
import { launchBrowser } from './editor/browser';
import { installEditor } from './editor/installEditor';
import { runInEditor } from './editor/runInEditor';
import { startServer } from './editor/server';
import { projectRoot, runScript } from './project';
import { scratchFolder } from './scratch';
import { writeVsix } from './vsix';

runScript(async () => {
  const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
  const parts =
    positionals.length > 0
      ? positionals
      : ['listing', 'view', 'apply', 'preview', 'review', 'replace', 'moves', 'cleanUp', 'scaling'];
  const scratch = scratchFolder('bench');
  const data = process.env.REFOLD_BENCH_DATA ?? path.join(scratch, 'data');
  const vsix = path.join(scratch, 'refold.vsix');
  await writeVsix(vsix);
  const module = await bundleForEditor('bench/index.ts', 'bench');

  console.log('Writing the files to work on…');
  const listed = parts.includes('listing') ? [1000, 100_000, ...(values.quick ? [] : [1_000_000])] : [];
  for (const files of [10, 12_000, ...listed]) {
    if (!fs.existsSync(path.join(data, `flat${files}`))) writeFlatTree(path.join(data, `flat${files}`), files);
  }
  if (parts.includes('replace') && !fs.existsSync(path.join(data, 'packages'))) {
    const sources = {
      own: path.join(projectRoot, 'node_modules'),
      editor: path.join(installEditor().folder, 'extensions'),
    };
    for (const [name, source] of Object.entries(sources))
      fs.cpSync(source, path.join(data, 'packages', name), {
        recursive: true,
        verbatimSymlinks: true,
        preserveTimestamps: true,
      });
  }
  writeSources(path.join(data, 'sources'), 10_000);
  if (parts.includes('review')) writeSources(path.join(data, 'code'), 5000, 'ts');
  for (let round = 0; round < rivalRounds; round++)
    for (const name of ['rival', 'previewed']) writeSources(path.join(data, `${name}${round}`), 1000);

  console.log(
    `\n${os.cpus().length} cores, ${os.cpus()[0]?.model}\n\n| Work | Measured | Goal | Met |\n| --- | --- | --- | --- |`,
  );
  const { size } = fs.statSync(vsix);
  row('The .vsix', `${Math.round(size / 1024)} kB`, 'under 6 MB', size < 6 * 1024 * 1024);
  const browser = await launchBrowser();
  try {
    // An editor of its own for each part, so that none pays for the documents that another has left open.
    for (const part of parts) {
      Object.assign(process.env, {
        REFOLD_BENCH_DATA: data,
        REFOLD_BENCH_PART: part,
        REFOLD_BENCH_PACKAGES: path.join(projectRoot, 'node_modules'),
        REFOLD_BENCH_AST_GREP: astGrep(),
        REFOLD_BENCH_LARGE: values.quick ? '' : 'yes',
      });
      const workspace = path.join(scratch, part);
      fs.mkdirSync(workspace);
      if (part === 'moves') writeProject(workspace, path.join(projectRoot, 'src'));
      if (part === 'cleanUp') writeUntidyProject(workspace);
      const server = await startServer({
        profile: path.join(scratch, `${part}-profile`),
        automated: true,
        settings: { 'files.autoSave': 'off' },
      });
      const succeeded = await runInEditor(browser, server, workspace, projectRoot, module, (page) =>
        drive(page, part.endsWith('view')),
      ).finally(() => server.stop());
      if (!succeeded) throw new Error(`The benchmark '${part}' failed.`);
    }
  } finally {
    await browser.close();
    fs.rmSync(scratch, { recursive: true, force: true });
  }
});
