import * as vscode from 'vscode';
import { Draft } from '../../../core/changes/draft/draft';
import type { Part } from '../../../core/changes/parts';
import type { Move } from '../../../core/folders/deltas';
import { moveFiles, type Moved, type MoveOptions } from '../../../core/refactorings/moveFiles';
import { withCancel } from '../../changes/outcomes';
import type { Workspace } from '../../folders/workspace';
import type { Compute } from '../../review/computeProposal';
import type { Previews } from '../../review/previews';
import type { Prepared, Recipe, Switch } from '../../review/recipe';
import { Finders } from './finders';
import { referenceScope } from './referenceScope';

/** Fills a draft with moves. It is run again for each recompute and switch. */
export type MoveAuthor = (draft: Draft, options: MoveOptions) => Promise<Moved & { name: string }>;

/** Plain data, so that its references can be found anew after a reload. */
export interface MoveList {
  readonly name: string;
  readonly moves: readonly Move[];
}

interface Choices {
  readonly updateReferences: boolean;
  readonly announce: boolean;
}

/** Shows moves together with their references. */
export class MovePreviews {
  readonly finders: Finders;

  constructor(
    private readonly workspace: Workspace,
    private readonly previews: Previews,
  ) {
    this.finders = new Finders(workspace);
    previews.restores('moves', ([line = ''], choices) =>
      this.prepare(JSON.parse(line) as MoveList, choices as Choices),
    );
  }

  /** @param ready The result for these choices, if it is there already. */
  async show(
    title: string,
    subject: MoveAuthor | MoveList,
    { updateReferences = true, afterApply }: Pick<Recipe, 'afterApply'> & { updateReferences?: boolean } = {},
    ready?: Moved & { name: string },
  ): Promise<void> {
    const { compute, recipe } = this.prepare(subject, { updateReferences, announce: false }, ready);
    await this.previews.show(title, compute, Object.assign(recipe, { afterApply }));
  }

  /** For a move that was not asked for with a preview. False if it needs none, and so is the caller's to do. */
  async showIfNeeded(name: string, moves: readonly Move[], first: readonly Part[]): Promise<boolean> {
    if (!vscode.workspace.getConfiguration('refold').get('previewMoves', true)) return false;
    const author = authorOf({ name, moves }, first);
    const moved = await withCancel(name, (signal, report) =>
      this.workOut(author, { updateReferences: true, announce: false }, signal, report).then(
        (result) => (signal.aborted ? undefined : result),
        (error: Error) => (signal.aborted ? undefined : Promise.reject(error)),
      ),
    );
    if (moved?.breaksReferences) await this.show(name, first.length > 0 ? author : { name, moves }, {}, moved);
    return moved?.breaksReferences !== false;
  }

  prepare(subject: MoveAuthor | MoveList, choices: Choices, ready?: Moved & { name: string }): Prepared {
    const author = typeof subject === 'function' ? subject : authorOf(subject);
    let hasUncovered = false;
    const compute =
      (wanted: Choices, known?: typeof ready): Compute =>
      async (signal, report) => {
        const moved = known ?? (await this.workOut(author, wanted, signal, report));
        if (!signal.aborted) [choices, hasUncovered] = [wanted, moved.uncovered.length > 0];
        return moved;
      };
    const switchOf = (label: string, key: keyof Choices): Switch => ({
      label,
      keepsTicks: true,
      isOn: () => choices[key],
      turn: (on) => compute({ ...choices, [key]: on }),
    });
    const recipe: Recipe = {
      recompute: () => compute(choices),
      origin:
        typeof subject === 'function'
          ? undefined
          : { kind: 'moves', lines: () => [JSON.stringify(subject)], settings: () => choices },
      get switches() {
        return [
          switchOf('Update references', 'updateReferences'),
          ...(hasUncovered ? [switchOf('Tell other extensions', 'announce')] : []),
        ];
      },
    };
    return { compute: compute(choices, ready), recipe };
  }

  private async workOut(
    author: MoveAuthor,
    { updateReferences, announce }: Choices,
    signal: AbortSignal,
    report: (message: string) => void,
  ): ReturnType<MoveAuthor> {
    const { workspace, finders } = this;
    const { pool } = workspace;
    const scopeOf = (moves: readonly Move[]): ReturnType<typeof referenceScope> =>
      referenceScope(workspace, moves, signal);
    const search = updateReferences ? { pool, scopeOf, finders: finders.all, signal, report } : undefined;
    return author(await Draft.open(workspace.changes), { search, covered: finders.extensions, announce });
  }
}

function authorOf({ name, moves }: MoveList, first?: readonly Part[]): MoveAuthor {
  return async (draft, options) => ({ ...(await moveFiles(draft, moves, options, { first })), name });
}
