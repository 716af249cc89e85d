import * as vscode from 'vscode';
import { refuse } from '../../core/storage/errors';
import { mapBounded } from '../../core/util/async';
import { uriOfLocation } from '../platform/uris';
import { preparePatch } from '../refactorings/applyPatchCommand';
import { moveListOf } from '../refactorings/moves/moveCommand';
import type { MovePreviews } from '../refactorings/moves/movePreviews';
import type { QueryMemory } from '../refactorings/search/queryMemory';
import { prepareReplace } from '../refactorings/search/searchCommands';
import type { Compute } from '../review/computeProposal';
import type { Previews } from '../review/previews';
import type { Prepared } from '../review/recipe';
import type { CommandContext } from '../view/commands/context';
import { Confinement } from './confinement';
import { assertGlobsStartAt, assertGroupsExist, assertPathsRelative, moveAsMeant } from './slips';
import { checkedInput } from './toolInput';

interface Sources {
  readonly moves: MovePreviews;
  readonly queries: QueryMemory;
}

interface Tool {
  readonly title: string;
  /** Follows the answer to a call that has come to no review. */
  readonly hint: string;
  prepare(input: unknown, confinement: Confinement): Promise<Prepared>;
}

/** The language model tools. Each opens a preview, waits for the user, and tells what came of it. */
export function registerTools(context: CommandContext, previews: Previews, sources: Sources): vscode.Disposable[] {
  const { lm } = vscode as { lm?: Partial<typeof vscode.lm> };
  return Object.entries(toolsOf(context, sources)).flatMap(
    ([name, tool]) =>
      lm?.registerTool?.<unknown>(name, {
        prepareInvocation: () => ({ invocationMessage: `${tool.title}: waiting for your review in Refold` }),
        async invoke({ input }, token) {
          if (!vscode.workspace.isTrusted)
            refuse("Refold's tools are off in Restricted Mode. Ask the user to trust this workspace.");
          const cancelled = new AbortController();
          const listener = token.onCancellationRequested(() => cancelled.abort());
          try {
            const confinement = await Confinement.of(context.workspace);
            const { compute, recipe } = await tool.prepare(input, confinement);
            // What the user has worked out again in the review is the user's own doing.
            const confined: Compute = async (...args) => {
              const refactoring = await compute(...args);
              await confinement.assertChangesInside(refactoring.draft);
              return refactoring;
            };
            const { account, reviewed } = await previews.decide(tool.title, confined, recipe, cancelled.signal);
            const text = reviewed ? account : `${account}\n${tool.hint}`;
            return new vscode.LanguageModelToolResult([new vscode.LanguageModelTextPart(text)]);
          } finally {
            listener.dispose();
          }
        },
      }) ?? [],
  );
}

function toolsOf(context: CommandContext, { moves, queries }: Sources): Record<string, Tool> {
  const { workspace } = context;
  return {
    refold_replace: {
      title: 'Replace',
      hint: "'find' is plain text unless 'regex' is set. Each item of 'include' and 'exclude' is one glob, from 'folder'.",
      async prepare(input, confinement) {
        const flags = { regex: 'flag?', structural: 'flag?', matchCase: 'flag?', wholeWord: 'flag?' } as const;
        const shape = {
          folder: 'text',
          find: 'text',
          replace: 'text',
          ...flags,
          include: 'texts?',
          exclude: 'texts?',
        } as const;
        const query = checkedInput(input, shape);
        if (query.regex && query.structural) refuse("Set 'regex' or 'structural', not both.");
        if (query.regex) assertGroupsExist(query.find, query.replace);
        const folder = await confinement.locateExisting(query.folder, true);
        await assertGlobsStartAt(workspace.disk, folder, [...(query.include ?? []), ...(query.exclude ?? [])]);
        return prepareReplace(context, queries, { ...query, folder: uriOfLocation(folder) });
      },
    },
    refold_move: {
      title: 'Move',
      hint: "Each 'to' must be a path that is free.",
      async prepare(input, confinement) {
        const given = checkedInput(input, { moves: 'list' }).moves.map((move, index) =>
          checkedInput(move, { from: 'text', to: 'text' }, `moves[${index}]`),
        );
        const located = await mapBounded(given, async ({ from, to }) => {
          const move = { from: await confinement.locateExisting(from, false), to: await confinement.locate(to, false) };
          return moveAsMeant(workspace.disk, move, to);
        });
        return moves.prepare(moveListOf(workspace, located), { updateReferences: true, announce: false });
      },
    },
    refold_applyPatch: {
      title: 'Apply patch',
      hint: "A hunk's header must count its lines, and its context must be the file's, on both sides of the change.",
      async prepare(input, confinement) {
        const { patch, root = '.' } = checkedInput(input, {
          patch: 'text',
          root: workspace.projects.length > 1 ? 'text' : 'text?',
        });
        const how = { root: await confinement.locateExisting(root, true), reversed: false };
        assertPathsRelative(patch, how.root, workspace.disk);
        const { compute, recipe } = await preparePatch(workspace.changes, { patch, name: "the agent's patch" }, how);
        // Nothing of it shows before all of it is known to be inside the workspace.
        return { compute, recipe: { ...recipe, beginning: undefined } };
      },
    },
  };
}
