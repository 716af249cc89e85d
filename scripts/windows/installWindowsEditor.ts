import fs from 'node:fs';
import path from 'node:path';
import { cached } from '../cache';
import { editorIn, fetchEditor, releases } from '../editor/installEditor';
import { installNode } from '../editor/installNode';

/** The native modules that npm has no Windows binary of. They write VS Code's logs and name the machine. */
const standIns = {
  '@vscode/deviceid': "exports.getDeviceId = async () => '00000000-0000-0000-0000-000000000000';",
  '@vscode/windows-registry': 'exports.GetStringRegKey = () => undefined;',
  '@vscode/spdlog': `
    const methods = 'trace debug info warn error critical setLevel setPattern clearFormatters flush drop'.split(' ');
    exports.setFlushOn = () => {};
    exports.createAsyncRotatingLogger = async () => Object.fromEntries(methods.map((name) => [name, () => {}]));`,
};

/** Installs, once, VS Code's server and its Node for Windows. It is the oldest, since Node 24 aborts under Wine 8. */
export function installWindowsEditor(): { nodeProgram: string; folder: string } {
  const { codeServer, node } = releases.oldest;
  const installed = cached(`code-server-${codeServer}-windows`, 'VS Code for Windows', (folder) => {
    const env = { ...process.env, npm_config_os: 'win32', npm_config_cpu: 'x64' };
    fetchEditor(folder, codeServer, env);
    for (const [name, source] of Object.entries(standIns)) {
      const module = path.join(editorIn(folder), 'node_modules', name);
      fs.rmSync(module, { recursive: true });
      fs.mkdirSync(module);
      fs.writeFileSync(path.join(module, 'package.json'), JSON.stringify({ name, main: 'index.js' }));
      fs.writeFileSync(path.join(module, 'index.js'), source);
    }
  });
  return { nodeProgram: installNode(node, { forWindows: true }).program, folder: editorIn(installed) };
}
