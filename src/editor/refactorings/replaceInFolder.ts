import * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import type { Part } from '../../core/changes/parts';
import { Revision } from '../../core/edits/revision';
import { Steps } from '../../core/edits/steps';
import { choicesOf, restoreChoices } from '../../core/preview/choices';
import { Proposal } from '../../core/preview/proposal';
import { addReplace } from '../../core/refactorings/replace';
import { patternOf } from '../../core/refactorings/replaceQuery';
import { refuse } from '../../core/storage/errors';
import { present } from '../../core/util/collections';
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
      const draft = await Draft.open(workspace.changes);
      if (previous) await draft.addAll(partsAsTicked(previous), signal);
      const { files, skipped } = await filesIn(workspace, this.targets, query.includeDerived === true, signal);
      const progress = (done: number): void =>
        report(`${done.toLocaleString('en')} of ${counted(files.length, 'file')}`);
      const passedOver = await addReplace(draft, {
        files,
        query,
        category: categoryOf(query, queries.length),
        signal,
        progress,
      });
      this.queries = queries;
      return { name: this.name, draft, byPath: true, skipped: [...skipped, ...passedOver] };
    };
  }

  /** Runs all queries again on the files that have changed, each on what the ticks of the earlier ones leave. */
  again(previous: Proposal): Compute {
    return async (signal) => {
      const { changes } = this.context.workspace;
      const files = [...new Set([...previous.troubled].map(({ location }) => location))];
      const redone = new Set(files);
      const skipped = new Set(previous.refactoring.skipped);
      const categories = new Set<string | undefined>();
      let draft = await Draft.open(changes);
      for (const [index, query] of this.queries.entries()) {
        if (index > 0) {
          const soFar = await Proposal.create({ name: this.name, draft });
          await restoreChoices(soFar, await choicesOf(previous, ({ category }) => categories.has(category)));
          await (draft = await Draft.open(changes)).addAll(partsAsTicked(soFar), signal);
        }
        const category = categoryOf(query, index + 1);
        categories.add(category);
        for (const reason of await addReplace(draft, { files, query, category, signal })) skipped.add(reason);
      }
      await draft.addAll(
        previous.refactoring.draft.parts.flatMap(({ part, location }) => (redone.has(location) ? [] : part)),
        signal,
      );
      return { name: this.name, draft, byPath: true, skipped: [...skipped] };
    };
  }

  private get name(): string {
    const [first, ...more] = this.queries;
    return `Replace ${inWords(present(first))}${more.length > 0 ? `, and ${counted(more.length, 'more step')}` : ''}`;
  }
}

/** The edits so far, written anew for the way that they are ticked. */
function partsAsTicked(proposal: Proposal): Part[] {
  return proposal.items.map((item): Part => {
    if (item.kind === 'part') return item.planned.part;
    const steps = new Steps(item.file.text.revision).rewritten((group) => item.isTicked(group));
    return { kind: 'text', location: item.location, base: Revision.of(item.textBefore), steps };
  });
}

function inWords({ find, replace }: ReplaceOptions): string {
  return `${quoted(find)} with ${quoted(replace)}`;
}

function categoryOf(query: ReplaceOptions, number: number): string {
  return `Step ${number}: ${inWords(query)}`;
}
