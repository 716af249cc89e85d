import fs from 'node:fs';
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { launchBrowser } from '../editor/browser';
import { installBrowser } from '../editor/installBrowser';
import { installEditor, type Editor, type Release } from '../editor/installEditor';
import { runInEditor } from '../editor/runInEditor';
import { quickStart, startServer } from '../editor/server';
import { messagesAsBuffers, runUnwatched } from '../editor/unwatched';
import { localNode } from '../nodeRuntime';
import { cacheFolder, projectRoot } from '../project';
import { testEnvironment } from '../tally';
import { patienceUnderWine, withWine, type WineOptions } from '../windows/wine';
import { buildIntegration, built, companions, writeWorkspace } from './integrationWorkspace';
import type { Suite } from './runSuites';

/** The suite knows the window only through the API, which has none of this. */
const bareSettings = {
  'workbench.editor.showTabs': 'none',
  'workbench.statusBar.visible': false,
  'workbench.reduceMotion': 'on',
  'breadcrumbs.enabled': false,
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.cursorBlinking': 'solid',
  'editor.lightbulb.enabled': 'off',
  'editor.occurrencesHighlight': 'off',
  'editor.folding': false,
  'editor.links': false,
  'editor.codeLens': false,
  'editor.colorDecorators': false,
  'editor.semanticHighlighting.enabled': false,
  'scm.diffDecorations': 'none',
};
const bareStyle = '.part.titlebar, .part.activitybar, .part.sidebar { display: none !important }';

export function integrationSuite(grep: string, release: Release): Suite {
  return {
    async prepare() {
      installEditor(release);
      await prepareForServer();
    },
    run: (scratch) => runOnServer(installEditor(release), scratch, { REFOLD_TEST_GREP: grep }),
  };
}

/** With the workspace on a mapped drive. */
export function integrationSuiteUnderWine(grep: string, wine: WineOptions, editorFolder: string): Suite {
  const env = { REFOLD_TEST_GREP: grep, REFOLD_TEST_MAPPED_DRIVE: 'yes', REFOLD_TEST_PATIENCE_MS: patienceUnderWine };
  return {
    prepare: prepareForServer,
    run: (scratch) =>
      withWine({ ...wine, mapped: workspaceFolderIn(scratch) }, (node) =>
        runOnServer({ node, folder: editorFolder }, scratch, env),
      ),
  };
}

/** On the latest desktop VS Code, which `@vscode/test-electron` downloads. */
export function integrationSuiteOnDesktop(grep: string): Suite {
  // On Windows, `runTests` hands the arguments to a shell as they are.
  const quoted = (word: string): string => (process.platform === 'win32' ? `"${word}"` : word);
  return {
    prepare: buildIntegration,
    async run(scratch) {
      await runTests({
        cachePath: cacheFolder,
        extensionDevelopmentPath: [projectRoot, ...Object.values(companions)].map(quoted),
        extensionTestsPath: quoted(built.suite),
        extensionTestsEnv: { ...testEnvironment(localNode(), scratch), REFOLD_TEST_GREP: grep },
        launchArgs: [
          quoted(writeWorkspace(workspaceFolderIn(scratch))),
          `--user-data-dir=${quoted(path.join(scratch, 'profile'))}`,
          `--extensions-dir=${quoted(path.join(scratch, 'extensions'))}`,
        ],
      });
      return true;
    },
  };
}

function workspaceFolderIn(scratch: string): string {
  const folder = path.join(scratch, 'workspace');
  fs.mkdirSync(folder, { recursive: true });
  return folder;
}

async function prepareForServer(): Promise<void> {
  installBrowser();
  await buildIntegration();
}

async function runOnServer(editor: Editor, scratch: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  const workspace = writeWorkspace(workspaceFolderIn(scratch));
  const profile = path.join(scratch, 'profile');
  // A window in the browser takes one extension under development, so the others are installed.
  for (const [name, folder] of Object.entries(companions))
    fs.cpSync(folder, path.join(profile, `extensions/refold.${name}-0.1.0`), { recursive: true });
  const [chromium, server] = await Promise.all([
    launchBrowser(),
    startServer({
      profile,
      automated: true,
      uncompressed: true,
      settings: bareSettings,
      editor,
      env: { ...quickStart, ...testEnvironment(editor.node, scratch), ...env },
    }),
  ]);
  try {
    return await runInEditor(chromium, server, workspace, projectRoot, built.suite, (page) =>
      page.addInitScript(messagesAsBuffers).then(() => runUnwatched(page, bareStyle)),
    );
  } finally {
    await Promise.all([server.stop(), chromium.close()]);
  }
}
