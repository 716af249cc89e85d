import type { Operation } from '../changes/operations';
import type { World } from '../changes/text/snapshot';
import { refuse } from '../storage/errors';
import { pacer } from '../util/async';
import { filePatch, type Blob } from './gitFormat';
import { netEffect } from '../preview/netEffect';

/** The patch that `git apply`, run in `root`, needs to do on disk what the operations would. */
export async function writePatch(world: World, operations: readonly Operation[], root: string): Promise<string> {
  const { paths } = world.disk;
  const pathOf = ({ location }: Blob): string =>
    (paths.isAbsolute(location) ? paths.below(root, location)?.join('/') : undefined) ??
    refuse(`'${location}' is not below '${root}', so one patch cannot hold it. Untick it.`);
  let patch = '';
  for (const { before, after } of await netEffect(world, operations)) {
    patch += filePatch(
      before && { ...before, location: pathOf(before) },
      after && { ...after, location: pathOf(after) },
    );
    if (pacer.due) await pacer.rest();
  }
  return patch;
}
