import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { astGrep } from '../../scripts/astGrep';
import { isLink, tempFolder } from './files';

// What the disk and the PATH can do is found by trying it, never from the name of the platform.

const succeeds = (command, ...args) => spawnSync(command, args, { timeout: 60_000 }).status === 0;

const isGnu = (command) => /GNU/.test(String(spawnSync(command, ['--version']).stdout));

/** Arguments of `unshare`, before a command for which alone the folder is a small volume in memory. */
export const onOwnVolume = (folder) => ['-Urm', 'sh', '-c', 'mount -t tmpfs -o size=1m none "$0" && exec "$@"', folder];

/** Writes deep and then at the top, until the deep write is heard, or so many at the top that it never will be. */
const hearsDeepWrite = `
  const [, top] = process.argv;
  let heardAtTop = 0;
  const write = () => ['a/b/deep', 'top'].forEach((name) => fs.appendFileSync(path.join(top, name), '.'));
  fs.watch(top, { recursive: true }, (_, name) => {
    if (name?.endsWith('deep')) process.exit(0);
    if (++heardAtTop > 30) process.exit(1);
  });
  setInterval(write, 20);`;

/** Each gets a new folder with the file `file` and the folder `a/b`. One that throws has found a lack. */
const probes = {
  git: () => succeeds('git', '--version'),
  'ast-grep': () => succeeds(astGrep(), '--version'),
  gcc: () => succeeds('gcc', '--version'),
  python: () => succeeds('python3', '-c', 'import importlib.machinery'),
  'GNU diff': () => isGnu('diff'),
  'GNU patch': () => isGnu('patch'),
  'POSIX users': () => process.getuid !== undefined,
  'a volume of its own': (at) => succeeds('unshare', ...onOwnVolume(at('a')), 'true'),
  esbuild: () => succeeds(process.execPath, '-e', "require('esbuild').transformSync('')"),
  'symbolic links'(at) {
    fs.symlinkSync('file', at('link'));
    return fs.lstatSync(at('link')).isSymbolicLink();
  },
  'POSIX modes'(at) {
    fs.chmodSync(at('file'), 0o750);
    return (fs.statSync(at('file')).mode & 0o777) === 0o750;
  },
  'names that differ only in case': (at) => !fs.existsSync(at('FILE')),
  'case-only renames'(at) {
    fs.renameSync(at('file'), at('File'));
    return fs.readdirSync(at('.')).includes('File');
  },
  'names with ? and \\'(at) {
    fs.writeFileSync(at('x?\\y'), '');
    return fs.readdirSync(at('.')).includes('x?\\y');
  },
  'names that are not UTF-8'(at) {
    fs.writeFileSync(Buffer.concat([Buffer.from(at('x')), Buffer.of(0xe9)]), '');
    return fs.readdirSync(at('.'), 'latin1').includes('x\xe9');
  },
  'recursive watches': (at) => succeeds(process.execPath, '-e', hearsDeepWrite, at('.')),
};

const found = new Map();

export function has(ability) {
  if (!Object.hasOwn(probes, ability))
    throw new Error(`There is no ability '${ability}'. Choose from: ${Object.keys(probes).join(', ')}.`);
  if (!found.has(ability)) {
    const folder = tempFolder(['file', 'a/b/']);
    try {
      found.set(
        ability,
        probes[ability]((name) => path.join(folder, name)),
      );
    } catch {
      found.set(ability, false);
    }
  }
  return found.get(ability);
}

/**
 * Skips a test where an ability is missing, and has the reporter say which. In a `before`, it skips the suite.
 * @param context Mocha's `this`, so the test must be a `function`.
 */
export function needs(context, ...abilities) {
  const lacks = abilities.filter((ability) => !has(ability));
  if (lacks.length === 0) return;
  const running = context.runnable();
  const skipped =
    running.type === 'test' ? running : /^"before all"/.test(running.title) ? running.parent : context.currentTest;
  skipped.lacks = lacks;
  context.skip();
}

/** A tree for `writeTree` whose links are incidental: they are left out on a disk that has none. */
export function withLinksIfAble(tree) {
  return Object.fromEntries(Object.entries(tree).filter(([, content]) => !isLink(content) || has('symbolic links')));
}
