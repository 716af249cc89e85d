import fs from 'node:fs';
import path from 'node:path';
import { startProgram, type Program } from '../nodeRuntime';
import { installEditor, type Editor } from './installEditor';

export interface ServerOptions {
  /** A folder for the profile: settings, installed extensions and their storage. */
  readonly profile: string;
  /** `.vsix` files to install first. */
  readonly install?: readonly string[];
  /** Lets a URL's payload name extensions and tests to load. */
  readonly automated?: boolean;
  /** Leaves workspace trust on, so that a new folder opens in Restricted Mode. */
  readonly askForTrust?: boolean;
  /** Saves work, and so is for tests: a benchmark's rivals run as they are shipped. */
  readonly uncompressed?: boolean;
  readonly editor?: Editor;
  /** More variables for the server and its extension hosts. */
  readonly env?: NodeJS.ProcessEnv;
  readonly settings?: Readonly<Record<string, unknown>>;
}

export interface Server {
  /** The address of a window on a folder, on a `.code-workspace` file, or on nothing. */
  urlFor(opened: string | undefined, payload?: readonly (readonly [key: string, location: string])[]): string;
  stop(): Promise<void>;
}

const offlineSettings = {
  'chat.disableAIFeatures': true,
  'typescript.disableAutomaticTypeAcquisition': true,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'workbench.startupEditor': 'none',
  'remote.autoForwardPorts': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

/** For the `env` of a server under test: leaves out built-in extensions that slow each start and touch no test. */
export const quickStart = {
  VSCODE_SKIP_BUILTIN_EXTENSIONS: [
    'GitHub.copilot-chat',
    'ms-vscode.js-debug',
    'vscode.debug-auto-launch',
    'vscode.emmet',
    'vscode.github',
    'vscode.github-authentication',
    'vscode.merge-conflict',
  ].join(),
};

/** Starts VS Code on loopback. Whoever reaches it has a shell, so its connection token is always on. */
export async function startServer({
  profile,
  install = [],
  automated,
  askForTrust,
  uncompressed,
  settings,
  editor: { node, folder } = installEditor(),
  env,
}: ServerOptions): Promise<Server> {
  const token = crypto.randomUUID();
  const tokenFile = path.join(profile, 'token');
  fs.mkdirSync(path.join(profile, 'data/Machine'), { recursive: true });
  fs.writeFileSync(
    path.join(profile, 'data/Machine/settings.json'),
    JSON.stringify({ ...offlineSettings, ...settings }),
  );
  fs.writeFileSync(tokenFile, token, { mode: 0o600 });

  const serverMain = node.spell(path.join(folder, 'out/server-main.js'));
  const common = [serverMain, '--accept-server-license-terms', '--disable-telemetry'];
  let output = '';
  const start = (args: readonly string[], onOutput?: () => void): Program =>
    startProgram(node, [...common, '--server-data-dir', node.spell(profile), ...args], {
      env: { EXTENSIONS_GALLERY: '{}', ...env },
      // Its own process group, so that its extension hosts and watchers end with it.
      detached: true,
      onOutput(lines) {
        output = (output + lines).slice(-10_000);
        onOutput?.();
      },
    });
  for (const vsix of install) {
    if (!(await start(['--install-extension', node.spell(vsix)]).ended))
      throw new Error(`VS Code could not install ${vsix}:\n${output}`);
  }

  const flags = [
    ...['--host', '127.0.0.1', '--port', '0', '--connection-token-file', node.spell(tokenFile)],
    ...(uncompressed ? ['--disable-websocket-compression'] : []),
    ...(automated ? ['--enable-smoke-test-driver'] : []),
    ...(askForTrust ? [] : ['--disable-workspace-trust']),
  ];
  let listening: (port: string) => void;
  const { child, ended } = start(flags, () => {
    const found = /listening on (\d+)/.exec(output)?.[1];
    if (found) listening(found);
  });
  const kill = (): void => {
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, 'SIGKILL');
  };
  process.prependOnceListener('exit', kill);
  const port = await new Promise<string>((resolve, reject) => {
    listening = resolve;
    ended.then(() => reject(new Error(`VS Code ended before it listened:\n${output}`)), reject);
  });
  const uriPath = (location: string): string => node.spell(location).replaceAll('\\', '/').replace(/^\/?/, '/');

  return {
    urlFor(opened, payload = []) {
      const query = new URLSearchParams({ tkn: token });
      if (opened === undefined) query.set('ew', 'true');
      else query.set(opened.endsWith('.code-workspace') ? 'workspace' : 'folder', uriPath(opened));
      const pairs = payload.map(([key, location]) => [key, `vscode-remote://localhost:${port}${uriPath(location)}`]);
      if (pairs.length > 0) query.set('payload', JSON.stringify(pairs));
      return `http://localhost:${port}/?${query.toString()}`;
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await ended;
    },
  };
}
