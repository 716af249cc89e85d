import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const made = [];
process.on('exit', () => made.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A new folder that is deleted when the process ends. */
export function tempFolder(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(process.env.REFOLD_TEST_TEMP ?? os.tmpdir(), 'refold-')));
  made.push(folder);
  writeTree(folder, files);
  return folder;
}

/** Takes paths, each file holding its own path; or contents by path. A path that ends in a slash is a folder. */
export function writeTree(root, files) {
  for (const [name, content] of Array.isArray(files) ? files.map((each) => [each, each]) : Object.entries(files)) {
    const location = path.join(root, name);
    fs.mkdirSync(name.endsWith('/') ? location : path.dirname(location), { recursive: true });
    if (typeof content.link === 'string') fs.symlinkSync(content.link, location);
    else if (!name.endsWith('/')) fs.writeFileSync(location, content);
  }
}

/** Every file below a folder, with its bytes as Latin-1 text. Links are not followed. */
export function readTree(root, prefix = '') {
  const files = {};
  for (const entry of fs.readdirSync(root, { withFileTypes: true })) {
    const location = path.join(root, entry.name);
    if (entry.isDirectory()) Object.assign(files, readTree(location, `${prefix}${entry.name}/`));
    else if (entry.isSymbolicLink()) files[prefix + entry.name] = { link: fs.readlinkSync(location) };
    else files[prefix + entry.name] = fs.readFileSync(location, 'latin1');
  }
  return files;
}

export function git(cwd, ...args) {
  const identity = [
    '-c',
    'user.name=Refold tests',
    '-c',
    'user.email=tests@example.invalid',
    '-c',
    'commit.gpgsign=false',
  ];
  return execFileSync('git', [...identity, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
}

export function commitAll(root) {
  if (!fs.existsSync(path.join(root, '.git'))) git(root, 'init', '-q');
  git(root, 'add', '-A');
  git(root, 'commit', '-qm', 'Test');
}

/** Like `readTree`, with empty folders and modes too. */
export function readEverything(root) {
  const modes = (folder) =>
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const location = path.join(folder, entry.name);
      return [
        [path.relative(root, location), fs.lstatSync(location).mode],
        ...(entry.isDirectory() ? modes(location) : []),
      ];
    });
  return { files: readTree(root), modes: Object.fromEntries(modes(root)) };
}
