import type { Disk } from '../../storage/disk';
import { ifMissing, refuse } from '../../storage/errors';
import { canonicalLocation, canonicalName } from '../../storage/identity';

/**
 * What stands at the destination of a move or copy: nothing, the source under another spelling (a rename that changes
 * only case), or something else. Throws where going on would destroy the source.
 */
export async function inspectDestination(disk: Disk, from: string, to: string): Promise<'free' | 'respelt' | 'taken'> {
  const { paths } = disk;
  const [source, content, destination] = await Promise.all([
    canonicalName(disk, from),
    canonicalLocation(disk, from),
    canonicalName(disk, to),
  ]);
  const [own, other] = await Promise.all([disk.statLink(from), disk.statLink(to).catch(ifMissing)]);
  if (
    own.identity === other?.identity &&
    source !== destination &&
    paths.parent(source) === paths.parent(destination)
  ) {
    const listed = await disk.readDirectory(paths.parent(source));
    if (!listed.some(({ name }) => name === paths.name(destination))) return 'respelt';
  }
  if (own.identity === other?.identity || paths.equal(content, destination)) {
    refuse(`'${from}' and '${to}' are the same file. Choose another name or folder.`);
  }
  if (paths.contains(source, destination)) refuse(`'${from}' cannot go into itself. Choose a folder outside it.`);
  if (paths.contains(destination, source) || paths.contains(destination, content)) {
    refuse(`'${to}' holds '${from}', so it cannot be replaced by it. Choose another name.`);
  }
  return other ? 'taken' : 'free';
}
