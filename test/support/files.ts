import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { removeScratch } from '../../scripts/scratch';

const made = [];
// The runner deletes the folder that it names, and far sooner than a program under Wine could.
if (!process.env.REFOLD_TEST_TEMP) process.on('exit', () => made.forEach(removeScratch));

/** A new folder that is deleted when the run ends. */
export function tempFolder(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(process.env.REFOLD_TEST_TEMP ?? os.tmpdir(), 'refold-')));
  made.push(folder);
  writeTree(folder, files);
  return folder;
}

/** Takes paths, each file holding its own path; or contents by path. A path that ends in a slash is a folder. */
export function writeTree(root, files) {
  const entries = Array.isArray(files) ? files.map((each) => [each, each]) : Object.entries(files);
  const folders = new Set();
  // Windows has links to files and links to folders, and Node picks by the target, so that must be there first.
  for (const [name, content] of entries.sort(([, one], [, other]) => isLink(one) - isLink(other))) {
    const location = path.join(root, name);
    const folder = name.endsWith('/') ? location : path.dirname(location);
    if (!folders.has(folder)) fs.mkdirSync(folder, { recursive: true });
    folders.add(folder);
    if (isLink(content)) writeLink(content.link, location);
    else if (!name.endsWith('/')) fs.writeFileSync(location, content);
  }
}

export const isLink = (content) => typeof content.link === 'string';

/** Wine makes no link and reports no error, which would leave a test passing with nothing to test. */
function writeLink(target, location) {
  fs.symlinkSync(target, location);
  if (!fs.lstatSync(location, { throwIfNoEntry: false }))
    throw new Error("This disk made no link. Declare needs(this, 'symbolic links'), or use withLinksIfAble.");
}

/** A path of this system, with slashes between its names. */
export const slashed = (location) => location.replaceAll(path.sep, '/');

/** Every file below a folder, with its bytes as Latin-1 text. Links are not followed. */
export function readTree(root, prefix = '') {
  const files = {};
  for (const entry of fs.readdirSync(root, { withFileTypes: true })) {
    const location = path.join(root, entry.name);
    if (entry.isDirectory()) Object.assign(files, readTree(location, `${prefix}${entry.name}/`));
    else if (entry.isSymbolicLink()) files[prefix + entry.name] = { link: slashed(fs.readlinkSync(location)) };
    else files[prefix + entry.name] = fs.readFileSync(location, 'latin1');
  }
  return files;
}

export function git(cwd, ...args) {
  const settings = [
    '-c',
    'user.name=Refold tests',
    '-c',
    'user.email=tests@example.invalid',
    '-c',
    'commit.gpgsign=false',
    '-c',
    'core.autocrlf=false',
  ];
  return execFileSync('git', [...settings, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
}

export function commitAll(root) {
  if (!fs.existsSync(path.join(root, '.git'))) git(root, 'init', '-q');
  git(root, 'add', '-A');
  git(root, 'commit', '--allow-empty', '-qm', 'Test');
}

/** Like `readTree`, with empty folders and modes too. */
export function readEverything(root) {
  const modes = (folder) =>
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const location = path.join(folder, entry.name);
      return [
        [slashed(path.relative(root, location)), fs.lstatSync(location).mode],
        ...(entry.isDirectory() ? modes(location) : []),
      ];
    });
  return { files: readTree(root), modes: Object.fromEntries(modes(root)) };
}

/** With slashes, from the root on. Links are listed and not followed. */
export function filesBelow(root, prefix = '') {
  return fs
    .readdirSync(path.join(root, prefix), { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesBelow(root, `${prefix}${entry.name}/`) : prefix + entry.name));
}

/** A new folder with the wanted files of other folders, each under its name. */
export function copyOf(folders, wanted) {
  const root = tempFolder();
  for (const [name, folder] of Object.entries(folders))
    writeTree(
      root,
      Object.fromEntries(
        filesBelow(folder)
          .filter((file) => wanted.test(file))
          .map((file) => [path.posix.join(name, file), fs.readFileSync(path.join(folder, file))]),
      ),
    );
  return root;
}
