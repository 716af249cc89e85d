import fs from 'node:fs';
import path from 'node:path';
import { projectRoot } from '../../scripts/project';
import { commitAll, tempFolder, writeTree } from '../support/files';
import { openWindow } from './workbench';

// The start of a window costs more than most tests, so files that need no fresh one hand theirs on.

let last;

/**
 * Gives a window, and its folder with just the demo and these files, committed. What the user has chosen in that window
 * stays, such as the place of the view and the last query. Whoever leaves it unfit for the next file closes it.
 */
export async function windowOnDemo(files = {}, { willMount = false } = {}) {
  if (last?.window.hasFailed || (last && willMount && !last.willMount)) await last.window.close();
  const isOpen = last && !last.window.page.isClosed();
  const root = isOpen ? last.root : path.join(tempFolder(), 'demo');
  if (isOpen) await last.window.tidy();
  fillWithDemo(root, files);
  if (!isOpen) return (last = { root, willMount, window: await openWindow(root, { willMount }) });
  await last.window.command('Refresh Explorer');
  return last;
}

function fillWithDemo(root, files) {
  fs.mkdirSync(root, { recursive: true });
  for (const name of fs.readdirSync(root)) if (name !== '.git') fs.rmSync(path.join(root, name), { recursive: true });
  fs.cpSync(path.join(projectRoot, 'demo'), root, { recursive: true });
  writeTree(root, files);
  commitAll(root);
}
