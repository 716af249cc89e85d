import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { projectRoot } from './project';

const scratchFolders: string[] = [];

/** A new folder outside any repository, named without symbolic links or the short names of Windows. */
export function lastingFolder(purpose: string): string {
  return fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), `refold-${purpose}-`)));
}

/** Such a folder, which goes when the process ends. */
export function scratchFolder(purpose: string): string {
  const folder = lastingFolder(purpose);
  if (scratchFolders.push(folder) === 1) process.once('exit', () => scratchFolders.forEach(removeScratch));
  return folder;
}

/** A folder that stays behind is no reason to fail: on Windows, a program that is just ending may still hold it. */
export function removeScratch(folder: string): void {
  try {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    console.warn(`${folder} stays behind: ${String(error)}`);
  }
}

export function copyDemo(parent: string): string {
  const demo = path.join(parent, 'demo');
  fs.rmSync(demo, { recursive: true, force: true });
  fs.cpSync(path.join(projectRoot, 'demo'), demo, { recursive: true });
  return demo;
}
