import type { Disk } from './disk';
import { foreignRootOf } from './foreignLocation';

/** One disk for all locations. `foreign` gets every call that names a location which is not local. */
export function routedDisk(local: Disk, foreign: Disk): Disk {
  const at = (location: string, other = location): Disk =>
    (foreignRootOf(location) ?? foreignRootOf(other)) === undefined ? local : foreign;
  return {
    paths: local.paths,
    onDidOverflow: local.onDidOverflow,
    readDirectory: (location) => at(location).readDirectory(location),
    stat: (location) => at(location).stat(location),
    statLink: (location) => at(location).statLink(location),
    readLink: (location) => at(location).readLink(location),
    realLocation: (location) => at(location).realLocation(location),
    ignoresCase: (folder, member) => at(folder).ignoresCase(folder, member),
    realRoot: (root) => at(root).realRoot(root),
    readFile: (location, likelySize) => at(location).readFile(location, likelySize),
    createFile: (location, bytes, mode) => at(location).createFile(location, bytes, mode),
    createLink: (location, ...rest) => at(location).createLink(location, ...rest),
    setMode: (location, mode) => at(location).setMode(location, mode),
    setModified: (location, time) => at(location).setModified(location, time),
    overwriteFile: (location, ...rest) => at(location).overwriteFile(location, ...rest),
    createDirectory: (location) => at(location).createDirectory(location),
    move: (from, to) => at(from, to).move(from, to),
    copy: (from, to) => at(from, to).copy(from, to),
    hardLink: (from, to) => at(from, to).hardLink(from, to),
    remove: (location, recursive) => at(location).remove(location, recursive),
    flush: (location) => at(location).flush(location),
    watch: (folder, listener, tree) => at(folder).watch(folder, listener, tree),
  };
}
