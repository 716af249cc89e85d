import * as vscode from 'vscode';
import type { TextPart } from '../../core/changes/parts';
import type { Proposal, Proposed } from '../../core/preview/proposal';
import { replaceInFiles } from '../../core/refactorings/replace';
import { patternOf } from '../../core/refactorings/replaceQuery';
import { refuse } from '../../core/storage/errors';
import { counted, quoted } from '../../core/util/words';
import { nameOf } from '../platform/uris';
import type { Compute } from '../review/computeProposal';
import type { Previews } from '../review/previews';
import { targetsOf, topFolder, type CommandContext } from '../view/commands/context';
import { askQuery, type ReplaceOptions } from './askQuery';
import { filesIn } from './scope';

export function registerReplaceInFolder(context: CommandContext, previews: Previews): vscode.Disposable {
  let last: ReplaceOptions = { find: '', replace: '' };
  const ask = async (title: string): Promise<ReplaceOptions | undefined> => {
    const query = await askQuery(title, last);
    last = query ?? last;
    return query;
  };

  return vscode.commands.registerCommand('refold.replaceInFolder', async (...args: unknown[]) => {
    const [first] = args;
    await context.workspace.ready;
    const given = typeof first === 'object' && first && 'find' in first ? checked(first) : undefined;
    const chosen = given ? [given.folder] : await targetsOf(context, args);
    const targets =
      chosen.length > 0 ? chosen : [(await topFolder(context))?.project.folder.uri].filter((uri) => uri !== undefined);
    const where = targets[0] && targets.length === 1 ? `'${nameOf(targets[0])}'` : counted(targets.length, 'item');
    const query = targets.length === 0 ? undefined : (given ?? (await ask(`Replace in ${where}`)));
    if (!query) return;
    patternOf(query);

    const replacing = new Replacing(context, targets);
    await previews.show(`Replacing in ${where}`, replacing.step(query), {
      recompute: (previous) => replacing.again(previous),
      addStep: (previous) => ask('Add Step').then((next) => next && replacing.step(next, previous)),
    });
  });
}

function checked(argument: object): ReplaceOptions & { folder: vscode.Uri } {
  const { folder, find, replace } = argument as Record<string, unknown>;
  if (folder instanceof vscode.Uri && typeof find === 'string' && typeof replace === 'string')
    return { ...argument, folder, find, replace };
  refuse('refold.replaceInFolder takes { folder: Uri, find: string, replace: string }.');
}

/** One or more replaces in a row on the same files. */
class Replacing {
  private queries: readonly ReplaceOptions[] = [];

  constructor(
    private readonly context: CommandContext,
    private readonly targets: readonly vscode.Uri[],
  ) {}

  /** The query runs on what the earlier ones leave, as they are ticked now. */
  step(query: ReplaceOptions, previous?: Proposal): Compute {
    return async (signal, report) => {
      const { workspace } = this.context;
      const queries = [...this.queries, query];
      const earlier = new Map<string, TextPart>();
      for (const item of previous?.items ?? []) {
        if (item.kind === 'text')
          earlier.set(item.location, {
            kind: 'text',
            location: item.location,
            base: item.base,
            steps: item.steps.rewritten((group) => item.isTicked(group)),
          });
      }
      const scope = await filesIn(workspace, this.targets, query.includeDerived === true, signal);
      const progress = (done: number): void =>
        report(`${done.toLocaleString('en')} of ${counted(scope.files.length, 'file')}`);
      const { parts, skipped } = await replaceInFiles(workspace.changes, {
        files: scope.files,
        query,
        earlier,
        category: categoryOf(query, queries.length),
        signal,
        progress,
      });
      this.queries = queries;
      return this.proposed(parts, [...scope.skipped, ...skipped]);
    };
  }

  /** Runs all queries again on the files that have changed. The others stay as they are. */
  again(previous: Proposal): Compute {
    return async (signal) => {
      const files = previous.items.filter(({ problem }) => problem).map(({ location }) => location);
      const skipped = new Set(previous.proposed.skipped);
      let earlier = new Map<string, TextPart>();
      for (const [index, query] of this.queries.entries()) {
        const result = await replaceInFiles(this.context.workspace.changes, {
          files,
          query,
          earlier,
          category: categoryOf(query, index + 1),
          signal,
        });
        earlier = new Map(result.parts.map((part) => [part.location, part]));
        for (const reason of result.skipped) skipped.add(reason);
      }
      const redone = new Set(files);
      const parts = (previous.proposed.parts as TextPart[]).flatMap((part) =>
        redone.has(part.location) ? (earlier.get(part.location) ?? []) : part,
      );
      return this.proposed(parts, [...skipped]);
    };
  }

  private proposed(parts: TextPart[], skipped: string[]): Proposed {
    const [first, ...more] = this.queries;
    return {
      name: `Replace ${first && inWords(first)}${more.length > 0 ? `, and ${counted(more.length, 'more step')}` : ''}`,
      parts,
      skipped,
      simple: true,
    };
  }
}

function inWords({ find, replace }: ReplaceOptions): string {
  return `${quoted(find)} with ${quoted(replace)}`;
}

function categoryOf(query: ReplaceOptions, number: number): string {
  return `Step ${number}: ${inWords(query)}`;
}
