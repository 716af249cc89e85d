import fs from 'node:fs';
import path from 'node:path';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { Paths } from '../../src/core/storage/paths';
import { localDisk } from '../../src/core/storage/windowsDisk';
import { has } from './abilities';
import { diskWith } from './trees';

/** A Mac's rules for paths, on a disk that minds case, as some Mac disks do. */
export function macDisk() {
  return Object.assign(new NodeDisk(), { paths: new Paths('darwin') });
}

/** A disk that, as NTFS does, ignores case letter by letter and keeps the spelling. Where the real one does so, it is that. */
export function caseBlindDisk() {
  if (!has('names that differ only in case')) return localDisk();
  const spelt = (location) => {
    const [folder, name] = [path.dirname(location), path.basename(location)];
    if (folder === location) return location;
    const above = spelt(folder);
    const names = fs.statSync(above, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(above) : [];
    return path.join(above, names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
  };
  const calls = [
    'readDirectory',
    'statLink',
    'readLink',
    'realLocation',
    'readFile',
    'createFile',
    'overwriteFile',
    'createDirectory',
    'setMode',
    'remove',
  ];
  return diskWith(
    {
      ...Object.fromEntries(calls.map((name) => [name, (real, location, ...rest) => real(spelt(location), ...rest)])),
      move: (real, from, to) => real(spelt(from), path.join(spelt(path.dirname(to)), path.basename(to))),
    },
    macDisk(),
  );
}
