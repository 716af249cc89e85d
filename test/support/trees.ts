import os from 'node:os';
import path from 'node:path';
import { parseFoldersFile } from '../../src/core/folders/definition/parseFoldersFile';
import { PatternWorker } from '../../src/core/folders/filters/patternWorker';
import { Repositories } from '../../src/core/folders/filters/repositories';
import { EntryTree } from '../../src/core/folders/tree/entryTree';
import { walkFiles } from '../../src/core/folders/walk';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { NodeWatcher } from '../../src/core/storage/nodeWatcher';
import { Emitter } from '../../src/core/util/events';
import { has } from './abilities';
import { slashed } from './files';
import { pool } from './pool';

const open = [];
export function closeTrees() {
  for (const each of open.splice(0)) each.dispose();
}

/** The real disk. Where a recursive watch is blind, each folder gets a watch of its own, as on Linux. */
export const realDisk = () => (has('recursive watches') ? new NodeDisk() : new NodeDisk(new NodeWatcher(false)));

/** The real disk, with some calls replaced. A replacement gets the real call as its first argument. */
export function diskWith(replacements, disk = realDisk()) {
  for (const [name, replacement] of Object.entries(replacements)) {
    const real = disk[name].bind(disk);
    disk[name] = (...args) => replacement(real, ...args);
  }
  return disk;
}

/** Git is asked inside a repository, but not for the exclude file of whoever runs the tests. */
export function repositoriesOn(disk, userIgnoreFile, trusted = true) {
  process.env.GIT_CONFIG_GLOBAL = path.join(os.tmpdir(), 'no-git-config');
  const git = { program: async () => (has('git') ? 'git' : undefined), isTrusted: () => trusted };
  return Object.assign(new Repositories(disk, git), { userIgnoreFile: async () => userIgnoreFile });
}

/** An entry tree on the real disk, with `root` as its workspace folder. */
export async function openTree(root, entries, { services = {}, surroundings = {}, variables = undefined } = {}) {
  const disk = services.disk ?? realDisk();
  const all = {
    disk,
    patterns: new PatternWorker(pool),
    gitState: async () => () => false,
    onDidChangeGitState: new Emitter().event,
    repositories: repositoriesOn(disk, path.join(root, 'no-user-ignore')),
    conflictStyle: () => 'suffix',
    scanStarted() {},
    logError(error) {
      throw error;
    },
    ...services,
  };
  const tree = new EntryTree(all);
  open.push(tree);
  const batches = [];
  tree.onDidChange((deltas) => batches.push(deltas));
  const define = (next, afresh = false) => {
    const { file, problems } = parseFoldersFile(
      typeof next === 'string' ? next : JSON.stringify({ version: 1, variables, entries: next }),
    );
    if (!file) throw new Error(JSON.stringify(problems));
    const defaults = {
      paths: all.disk.paths,
      workspaceFolder: root,
      userHome: '/home/user',
      environment: {},
      overrides: {},
      filesExclude: {},
    };
    return tree.define(file, { ...defaults, ...surroundings }, afresh);
  };
  await define(entries);
  const split = (shown) => (shown ? shown.split('/') : []);
  return {
    tree,
    disk: all.disk,
    batches,
    define,
    refresh: () => define(entries, true),
    get: (shown) => tree.get(split(shown)),
    folder: (shown) => tree.folder(split(shown)),
    names: async (shown) => (await (await tree.folder(split(shown))).members()).map(({ name }) => name).sort(),
    /** Every file below a folder: its shown path from there, and its real one from the root. */
    async files(shown) {
      const files = {};
      const file = (member, parent) =>
        (files[[...parent.path.slice(split(shown).length), member.name].join('/')] = slashed(
          path.relative(root, member.location),
        ));
      await walkFiles(await tree.folder(split(shown)), { file });
      return files;
    },
  };
}
