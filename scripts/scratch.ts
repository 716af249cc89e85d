import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { projectRoot } from './project';

/** A new folder outside any repository, named without symbolic links. */
export function scratchFolder(purpose: string): string {
  return fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), `refold-${purpose}-`)));
}

export function copyDemo(parent: string): string {
  const demo = path.join(parent, 'demo');
  fs.rmSync(demo, { recursive: true, force: true });
  fs.cpSync(path.join(projectRoot, 'demo'), demo, { recursive: true });
  return demo;
}
