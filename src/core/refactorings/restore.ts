import type { Draft } from '../changes/draft/draft';
import type { LocalHistory, PastState } from '../changes/journal/history';
import { unsaved } from '../changes/problems';
import { isDirty } from '../changes/text/snapshot';
import { difference } from '../edits/replacements';
import { refuse } from '../storage/errors';

/** Adds the parts that bring past states of files back. */
export async function addRestore(draft: Draft, history: LocalHistory, states: readonly PastState[]): Promise<void> {
  const [contents] = await Promise.all([history.read(states), draft.prefetch(states)]);
  for (const [index, { location, content, mode }] of states.entries()) {
    const bytes =
      contents[index] ?? refuse(`That state of '${location}' is no longer in the history. Choose a later one.`);
    const text = content.text ? Buffer.from(bytes).toString() : undefined;
    if (!(await draft.exists(location))) {
      await draft.add({ kind: 'create', location, contents: text ?? bytes, mode });
    } else if (text === undefined) {
      await draft.add({ kind: 'write', location, bytes });
    } else {
      const now = await draft.read(location);
      if (isDirty(now.snapshot)) throw unsaved(location, 'would be written over');
      await draft.edit(now, difference(now.revision.text, text));
    }
  }
}
