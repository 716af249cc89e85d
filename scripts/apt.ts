import which from 'which';
import { run } from './run';

/** Installs Debian packages, and says whether it could: that takes root and `apt-get`. */
export function installWithApt(...packages: string[]): boolean {
  if (process.getuid?.() !== 0 || !which.sync('apt-get', { nothrow: true })) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update'], { env });
  run('apt-get', ['install', '--option=DPkg::Lock::Timeout=300', '--yes', '--no-install-recommends', ...packages], {
    env,
  });
  return true;
}
