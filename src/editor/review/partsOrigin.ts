import type { World } from '../../core/changes/editors';
import { changeOfLines, linesOfChange } from '../../core/preview/savedChange';
import type { Compute } from './computeProposal';
import type { Origin, Restorer } from './recipe';

// For a refactoring that cannot be run again after a reload, such as a rename by a language server: its parts are stored.

const note = 'This was worked out before the window was reloaded, so it lacks any use that has been written since.';

/** @param lostInReload What else the user must know then. */
export function partsOrigin(lostInReload?: string): Origin {
  return { kind: 'parts', lines: ({ refactoring }) => linesOfChange(refactoring), settings: () => lostInReload };
}

export function partsRestorer(world: World): Restorer {
  return (lines, lostInReload) => {
    const notes = [note, ...(typeof lostInReload === 'string' ? [lostInReload] : [])];
    const compute: Compute = async (signal) => {
      const refactoring = await changeOfLines(world, lines, signal);
      return { ...refactoring, notes: [...(refactoring.notes ?? []), ...notes] };
    };
    // The same lines are stored again: a file that is stale now may get its text back.
    return {
      compute,
      recipe: { recompute: () => compute, origin: { kind: 'parts', lines: () => lines, settings: () => lostInReload } },
    };
  };
}
