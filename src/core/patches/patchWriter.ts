import type { FileEffect, FileState } from '../changes/draft/effects';
import { refuse } from '../storage/errors';
import type { Paths } from '../storage/paths';
import { forEachPaced } from '../util/async';
import { filePatch, modeOf, type Blob } from './gitFormat';

/** The patch that `git apply`, run in `root`, needs to have these effects. */
export async function writePatch(paths: Paths, effects: readonly FileEffect[], root: string): Promise<string> {
  const toBlob = ({ location, bytes, mode, link }: FileState): Blob => ({
    location:
      paths.exact.below(root, location)?.join('/') ??
      refuse(`'${location}' is not below '${root}', so one patch cannot hold it. Untick it.`),
    bytes,
    mode: link ? '120000' : modeOf(mode),
  });
  let patch = '';
  await forEachPaced(
    asGitSees(effects),
    ({ before, after }) => (patch += filePatch(before && toBlob(before), after && toBlob(after))),
    1,
  );
  return patch;
}

/** Git has no way to say that a file is deleted and made anew, only that it changes. */
function asGitSees(effects: readonly FileEffect[]): FileEffect[] {
  const nameOf = ({ link, location }: FileState): string => `${link} ${location}`;
  const made = new Map(effects.flatMap(({ before, after }) => (after && !before ? [[nameOf(after), after]] : [])));
  const others = effects.flatMap(({ before, after }): FileEffect | [] => {
    const successor = before && !after ? made.get(nameOf(before)) : undefined;
    if (successor) made.delete(nameOf(successor));
    return before ? { before, after: after ?? successor } : [];
  });
  return others.concat([...made.values()].map((after) => ({ before: undefined, after })));
}
