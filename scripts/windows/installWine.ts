import which from 'which';
import { installWithApt } from '../apt';
import { cached } from '../cache';
import { run } from '../run';

/** The environment of a Wine that is quiet, has no display, asks for no downloads and reads names as UTF-8. */
export function wineEnvironment(prefix: string): NodeJS.ProcessEnv {
  return {
    WINEPREFIX: prefix,
    WINEARCH: 'win64',
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=',
    LC_ALL: 'C.UTF-8',
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
  };
}

/** Installs Wine if it is missing, and gives a prefix that has been set up as Windows 10 and is not running. */
export function installWine(): string {
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new Error('The Windows tests run under Wine, on x64 Linux. On Windows itself, run "npm test".');
  if (!which.sync('wine', { nothrow: true })) {
    console.log('No Wine found. Installing it. This happens once.');
    if (!installWithApt('wine', 'wine64'))
      throw new Error('Installing Wine takes root and apt. Install Wine 8 or later: "sudo apt install wine wine64".');
  }
  const version = /\d+(\.\d+)*/.exec(run('wine', ['--version']))?.[0] ?? 'unknown';
  return cached(`wine-${version}`, 'a Windows for Wine', (prefix) => {
    const env = { ...process.env, ...wineEnvironment(prefix) };
    run('wine', ['wineboot', '--init'], { env });
    run('wine', ['winecfg', '-v', 'win10'], { env });
    // The registry is written when the server ends.
    run('wineserver', ['--wait'], { env });
  });
}
