import path from 'node:path';
import { Draft } from '../../src/core/changes/draft/draft';
import { Proposal } from '../../src/core/preview/proposal';
import { addReplace } from '../../src/core/refactorings/replace';
import { findMatches } from '../../src/core/search/findMatches';
import { ReplaceSeries } from '../../src/core/search/replaceSeries';
import { createEngine } from './engine';
import { filesBelow, tempFolder } from './files';
import { pool } from './pool';

/** The editor's default. */
export const separators = '`~!@#$%^&*()-=+[{]}\\|;:\'",.<>/?';

/** Adds a replace to a draft, and gives what it passed over. */
export async function addReplaceIn(draft, { files, query, signal }) {
  const { hits, skipped } = await findMatches(draft, { pool, files, query, separators, signal });
  return [...skipped, ...(await addReplace(draft, { hits, query })).skipped];
}

/** The parts of a replace, and what it passed over. */
export async function replaceIn(world, job) {
  const draft = await Draft.open(world);
  const skipped = await addReplaceIn(draft, job);
  return { skipped, parts: draft.parts.map(({ part }) => part) };
}

/** The text that a query makes of one file's. */
export async function replaced(content, query, { name = 'file', world = createEngine(), signal } = {}) {
  const file = path.join(tempFolder({ [name]: content }), name);
  const draft = await Draft.open(world);
  await addReplaceIn(draft, { files: [file], query: { replace: '', ...query }, signal });
  return (await draft.read(file)).revision.text;
}

/** Gives a function that runs one query after another on a folder, as a panel does. It takes the steps, or one. */
export function typingIn(root, world = createEngine(), { listsOnce = false, unticked } = {}) {
  const listNow = () => ({
    files: filesBelow(root).map((way) => ({ location: path.join(root, way), way })),
    leftOut: [],
    skipped: [],
  });
  const first = listsOnce && listNow();
  const list = async () => first || listNow();
  const series = new ReplaceSeries({ world, pool, separators: () => separators, list }, unticked);
  let shown;
  return async (steps, { show, ...more } = {}) => {
    if (shown) await series.leave(shown);
    const query = {
      steps: [steps].flat().map((step, id) => ({ id, replace: '', ...step })),
      include: '',
      exclude: '',
      ...more,
    };
    return (shown = await Proposal.create(await series.run(query, new AbortController().signal, () => {}, show)));
  };
}
