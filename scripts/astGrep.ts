import fs from 'node:fs';
import path from 'node:path';
import { projectRoot } from './project';

/** The command of ast-grep, which npm installs as a package for this system. */
export function astGrep(): string {
  const packages = path.join(projectRoot, 'node_modules/@ast-grep');
  const own = fs.readdirSync(packages).find((name) => name.startsWith(`cli-${process.platform}-`)) ?? 'cli';
  return path.join(packages, own, process.platform === 'win32' ? 'ast-grep.exe' : 'ast-grep');
}
