import path from 'node:path';
import { bundleExtension } from './bundle';
import { desktopCommand } from './editor/desktop';
import { startServer } from './editor/server';
import { outFolder, projectRoot, runScript } from './project';
import { run } from './run';
import { copyDemo, lastingFolder } from './scratch';
import { writeVsix } from './vsix';

runScript(async () => {
  await bundleExtension();
  // For F5, which starts the editor itself.
  if (process.argv.includes('--prepare')) return copyDemo(outFolder);

  const scratch = lastingFolder('demo');
  const demo = copyDemo(scratch);
  const code = await desktopCommand();
  if (code) {
    console.log(`Opening ${demo} in VS Code, with Refold loaded.`);
    return run(code, ['--new-window', `--extensionDevelopmentPath=${projectRoot}`, demo]);
  }

  const vsix = path.join(scratch, 'refold.vsix');
  await writeVsix(vsix);
  const server = await startServer({ profile: path.join(scratch, 'profile'), install: [vsix] });
  console.log(
    `\nRefold is running on a scratch copy of the demo, ${demo}.\nOpen this in a browser, and press Ctrl+C here to stop:\n`,
  );
  console.log(server.urlFor(demo));
});
