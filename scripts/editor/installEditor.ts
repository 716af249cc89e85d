import fs from 'node:fs';
import path from 'node:path';
import { cached } from '../cache';
import { localNode, type NodeRuntime } from '../nodeRuntime';
import { run } from '../run';
import { installNode } from './installNode';

/** `oldest` is the first VS Code that `engines` allows. */
export const releases = {
  current: { codeServer: '4.139.1', node: '24', watchdog: '@vscode/native-watchdog' },
  oldest: { codeServer: '4.100.3', node: '20', watchdog: 'native-watchdog' },
};

export type Release = keyof typeof releases;

export interface Editor {
  readonly node: NodeRuntime;
  /** Has `out/server-main.js`. */
  readonly folder: string;
}

/** Installs, once, the VS Code inside the npm package `code-server`, with the Node that it needs. */
export function installEditor(release: Release = 'current'): Editor {
  const { codeServer, node, watchdog } = releases[release];
  if (process.platform === 'win32') {
    throw new Error("VS Code's server from npm is not set up for Windows. Run this command in WSL.");
  }
  const { home, program } = installNode(node);
  const installed = cached(`code-server-${codeServer}`, `VS Code (code-server ${codeServer})`, (folder) => {
    const env = {
      ...process.env,
      PATH: `${path.dirname(program)}${path.delimiter}${process.env.PATH ?? ''}`,
      npm_config_nodedir: home,
      // conda-forge keeps the headers of libuv beside Node's, not among them.
      CPATH: path.join(home, 'include'),
    };
    fetchEditor(folder, codeServer, env);
    run('npm', ['rebuild', '@vscode/spdlog', watchdog], { cwd: editorIn(folder), env });
  });
  return { node: localNode(program), folder: editorIn(installed) };
}

export function editorIn(installFolder: string): string {
  return path.join(installFolder, 'node_modules/code-server/lib/vscode');
}

/** Installs `code-server`, and then what the VS Code inside depends on. Builds nothing. */
export function fetchEditor(folder: string, version: string, env: NodeJS.ProcessEnv): void {
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
  run('npm', ['install', '--ignore-scripts', `code-server@${version}`], { cwd: folder, env });
  for (const cwd of [editorIn(folder), path.join(editorIn(folder), 'extensions')])
    run('npm', ['install', '--omit=dev', '--ignore-scripts'], { cwd, env });
}
