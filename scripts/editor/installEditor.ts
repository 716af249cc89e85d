import fs from 'node:fs';
import path from 'node:path';
import { cacheFolder } from '../project';
import { run } from '../run';

/** `oldest` is the first VS Code that `engines` allows. */
const releases = { current: { codeServer: '4.139.1', node: '24' }, oldest: { codeServer: '4.100.3', node: '20' } };

export type Release = keyof typeof releases;

export interface Editor {
  readonly node: string;
  readonly serverMain: string;
}

/** Installs, once, the VS Code inside the npm package `code-server`, with the Node that it needs. */
export function installEditor(release: Release = 'current'): Editor {
  const { codeServer: codeServerVersion, node: nodeVersion } = releases[release];
  if (process.platform === 'win32') {
    throw new Error('The editor from npm does not run on Windows. Use WSL, or "npm run test:desktop".');
  }
  const folder = path.join(cacheFolder, `code-server-${codeServerVersion}`);
  const nodePackage = nodePackageName();
  const nodeFolder = path.join(folder, 'node_modules', nodePackage);
  const vscodeFolder = path.join(folder, 'node_modules/code-server/lib/vscode');
  const finished = path.join(folder, 'installed');

  if (!fs.existsSync(finished)) {
    console.log(`Installing VS Code (code-server ${codeServerVersion}). This happens once.`);
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
    const env = {
      ...process.env,
      PATH: `${path.join(nodeFolder, 'bin')}${path.delimiter}${process.env.PATH ?? ''}`,
      npm_config_nodedir: nodeFolder,
    };
    const npm = (cwd: string, ...args: string[]): string => run('npm', args, { cwd, env });
    npm(folder, 'install', '--ignore-scripts', `code-server@${codeServerVersion}`, `${nodePackage}@${nodeVersion}`);
    npm(vscodeFolder, 'install', '--omit=dev', '--ignore-scripts');
    npm(path.join(vscodeFolder, 'extensions'), 'install', '--omit=dev', '--ignore-scripts');
    npm(
      vscodeFolder,
      'rebuild',
      '@vscode/spdlog',
      release === 'oldest' ? 'native-watchdog' : '@vscode/native-watchdog',
    );
    fs.writeFileSync(finished, '');
  }
  return { node: path.join(nodeFolder, 'bin/node'), serverMain: path.join(vscodeFolder, 'out/server-main.js') };
}

function nodePackageName(): string {
  const system = `${process.platform}-${process.arch}`;
  return system === 'darwin-arm64' ? `node-bin-${system}` : `node-${system}`;
}
