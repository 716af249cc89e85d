import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { run } from '../run';
import { installEditor, type Release } from './installEditor';

export interface ServerOptions {
  /** A folder for the profile: settings, installed extensions and their storage. */
  readonly profile: string;
  /** `.vsix` files to install first. */
  readonly install?: readonly string[];
  /** Lets a URL's payload name extensions and tests to load. */
  readonly automated?: boolean;
  /** Leaves workspace trust on, so that a new folder opens in Restricted Mode. */
  readonly askForTrust?: boolean;
  readonly release?: Release;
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
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

/** Starts VS Code on loopback. Whoever reaches it has a shell, so its connection token is always on. */
export async function startServer({
  profile,
  install = [],
  automated,
  askForTrust,
  settings,
  release,
}: ServerOptions): Promise<Server> {
  const { node, serverMain } = installEditor(release);
  const token = crypto.randomUUID();
  const tokenFile = path.join(profile, 'token');
  fs.mkdirSync(path.join(profile, 'data/Machine'), { recursive: true });
  fs.writeFileSync(
    path.join(profile, 'data/Machine/settings.json'),
    JSON.stringify({ ...offlineSettings, ...settings }),
  );
  fs.writeFileSync(tokenFile, token, { mode: 0o600 });

  const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };
  const common = [serverMain, '--accept-server-license-terms', '--disable-telemetry', '--server-data-dir', profile];
  for (const vsix of install) run(node, [...common, '--install-extension', vsix], { env });
  const flags = [
    ...(automated ? ['--enable-smoke-test-driver'] : []),
    ...(askForTrust ? [] : ['--disable-workspace-trust']),
  ];
  const args = [...common, '--host', '127.0.0.1', '--port', '0', '--connection-token-file', tokenFile, ...flags];
  // Its own process group, so that its extension hosts and watchers end with it.
  const child = spawn(node, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'exit');
  const kill = (): void => {
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, 'SIGKILL');
  };
  process.once('exit', kill);

  const port = await new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (data: Buffer): void => {
      output = (output + data.toString()).slice(-10_000);
      const found = /listening on (\d+)/.exec(output)?.[1];
      if (found) resolve(found);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => reject(new Error(`VS Code ended before it listened:\n${output}`)), reject);
  });

  return {
    urlFor(opened, payload = []) {
      const query = new URLSearchParams({ tkn: token });
      if (opened === undefined) query.set('ew', 'true');
      else query.set(opened.endsWith('.code-workspace') ? 'workspace' : 'folder', opened);
      const pairs = payload.map(([key, location]) => [key, `vscode-remote://localhost:${port}${location}`]);
      if (pairs.length > 0) query.set('payload', JSON.stringify(pairs));
      return `http://localhost:${port}/?${query.toString()}`;
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}
