import { downloadAndUnzipVSCode, resolveCliPathFromVSCodeExecutablePath } from '@vscode/test-electron';
import which from 'which';
import { cacheFolder } from '../project';

/** A Mac has `code` on its PATH only if its user has put it there. */
const commands = ['code', '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code'];

/** The `code` of a desktop VS Code. Windows and macOS download one if they have none; Linux can use the server. */
export async function desktopCommand(): Promise<string | undefined> {
  const [installed] = commands.flatMap((command) => which.sync(command, { nothrow: true }) ?? []);
  if (process.platform === 'linux') return process.env.DISPLAY || process.env.WAYLAND_DISPLAY ? installed : undefined;
  return installed ?? resolveCliPathFromVSCodeExecutablePath(await downloadAndUnzipVSCode({ cachePath: cacheFolder }));
}
