import assert from 'node:assert/strict';
import { addPatch } from '../../src/core/patches/applyPatch';
import { readPatch } from '../../src/core/patches/patchFormat';
import { atOnce } from '../../src/core/util/async';
import { applyTicked, createEngine, noEditors, propose } from './engine';
import { readEverything, readTree, tempFolder } from './files';

/** The files, and which of them are executable. */
export function withoutGit(root) {
  const { files, modes } = readEverything(root);
  return Object.fromEntries(
    Object.entries(files).flatMap(([name, content]) =>
      name.startsWith('.git/') ? [] : [[name, [content, Boolean(modes[name] & 0o100)]]],
    ),
  );
}

/** Applies a patch as a user does: through the preview, with all that has a problem unticked. */
export async function patchFolder(root, patch, { encoding = 'utf8', reverse = false } = {}) {
  const world = createEngine({ editors: noEditors(encoding) });
  let notes;
  const proposal = await propose(world, async (draft) => {
    ({ notes } = await addPatch(draft, atOnce(readPatch(patch)), root, { reverse }));
  });
  const troubled = [...proposal.troubled];
  for (const { ticks } of troubled) proposal.setTicks(ticks, false);
  assert.deepEqual(await applyTicked(world, proposal), { ok: true });
  return { notes, refused: troubled.map(({ problem }) => problem.message), draft: proposal.refactoring.draft };
}

export async function patched(files, patch, options = {}) {
  const root = tempFolder(files);
  return { ...(await patchFolder(root, patch, options)), root, tree: readTree(root) };
}
