import fs from 'node:fs';
import path from 'node:path';
import which from 'which';
import { cached } from '../cache';
import { run } from '../run';

export interface InstalledNode {
  readonly program: string;
  /** Has `include/node`, which native modules are built against. */
  readonly home: string;
}

/**
 * Installs Node once. It is conda-forge's build where `micromamba` is on the `PATH`. Otherwise it is npm's
 * `node-<system>`, a copy that the Node project does not publish itself.
 */
export function installNode(major: string, { forWindows = false } = {}): InstalledNode {
  const install = which.sync('micromamba', { nothrow: true }) ? fromCondaForge : fromNpm;
  return install(major, forWindows);
}

function fromCondaForge(major: string, forWindows: boolean): InstalledNode {
  const source = ['--override-channels', '--channel', 'conda-forge', ...(forWindows ? ['--platform', 'win-64'] : [])];
  const homeIn = (folder: string): string => path.join(folder, 'prefix');
  const installed = cached(`nodejs-${major}${forWindows ? '-windows' : ''}`, `Node ${major}`, (folder) =>
    run('micromamba', ['create', '--yes', '--quiet', '--prefix', homeIn(folder), ...source, `nodejs=${major}`]),
  );
  const home = homeIn(installed);
  return { home, program: path.join(home, forWindows ? 'node.exe' : 'bin/node') };
}

function fromNpm(major: string, forWindows: boolean): InstalledNode {
  const system = forWindows ? 'win-x64' : `${process.platform}-${process.arch}`;
  const name = system === 'darwin-arm64' ? `node-bin-${system}` : `node-${system}`;
  const installed = cached(`${name}-${major}`, `Node ${major}`, (folder) => {
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
    // Without --force, npm refuses a package of another system that is asked for by name.
    run('npm', ['install', '--ignore-scripts', '--force', `${name}@${major}`], { cwd: folder });
  });
  const home = path.join(installed, 'node_modules', name);
  return { home, program: path.join(home, forWindows ? 'bin/node.exe' : 'bin/node') };
}
