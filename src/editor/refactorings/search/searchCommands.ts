import * as vscode from 'vscode';
import { Draft } from '../../../core/changes/draft/draft';
import { asSearchGlob } from '../../../core/search/globs';
import { patternOf } from '../../../core/search/pattern';
import { isQuery, type Query } from '../../../core/search/query';
import { grammarNamed } from '../../../core/search/structural/syntax';
import { refuse } from '../../../core/storage/errors';
import { present } from '../../../core/util/collections';
import { literally } from '../../../core/util/patterns';
import type { Compute } from '../../review/computeProposal';
import type { Previews } from '../../review/previews';
import { targetsOf, topFolder, type CommandContext } from '../../view/commands/context';
import { LiveSearch } from './liveSearch';
import { emptyQuery, QueryMemory } from './queryMemory';

const usage =
  'refold.replaceInFolder takes { folder: Uri, find: string, replace?: string }, with lists of globs as include and exclude.';

/** Replace in Folder and Search in This Folder, which differ only in what the panel starts with. */
export function registerSearch(
  context: CommandContext,
  previews: Previews,
  state: vscode.Memento,
): vscode.Disposable[] {
  const memory = new QueryMemory(state);
  const { workspace } = context;
  const command =
    (replacing: boolean) =>
    async (...args: unknown[]): Promise<void> => {
      const [first] = args;
      const selected = selectedText();
      await workspace.ready;
      if (replacing && typeof first === 'object' && first && 'find' in first) {
        const { folder, query } = checked(first);
        const live = new LiveSearch(context, memory, [folder], query);
        return void (await previews.show(`Replacing in '${live.status.scope}'`, live.first, { live }));
      }
      const chosen = await targetsOf(context, args);
      const everywhere = workspace.projects.map(({ folder }) => folder.uri);
      if (chosen.length + everywhere.length === 0) await topFolder(context);
      const live = new LiveSearch(
        context,
        memory,
        chosen.length > 0 ? chosen : everywhere,
        startingQuery(memory.last, selected, replacing),
      );
      const nothing: Compute = async () => ({
        name: 'Find and Replace',
        draft: await Draft.open(workspace.changes),
        matchesOnly: true,
      });
      await previews.show('Find and Replace', nothing, { live, startsLive: true });
    };
  return [
    vscode.commands.registerCommand('refold.replaceInFolder', command(true)),
    vscode.commands.registerCommand('refold.searchInFolder', command(false)),
  ];
}

function selectedText(): string {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.getText(editor.selection).replaceAll('\r\n', '\n').slice(0, 10_000) ?? '';
}

/** The last query's first step, as Search keeps its own. A selection takes the place of its texts. */
function startingQuery(last: Query = emptyQuery, selected: string, replacing: boolean): Query {
  const step = { ...present(last.steps[0]), deletes: false };
  const find = selected === '' ? step.find : step.regex && !step.structural ? literally(selected) : selected;
  return { ...last, steps: [{ ...step, find, replace: replacing && selected === '' ? step.replace : '' }] };
}

function checked(argument: object): { folder: vscode.Uri; query: Query } {
  const given = argument as Record<string, unknown>;
  const { folder, find, replace, language } = given;
  const globs = (list: unknown = []): string =>
    Array.isArray(list) && list.every((each) => typeof each === 'string')
      ? list.map(asSearchGlob).join(', ')
      : refuse(usage);
  const options = Object.fromEntries(
    ['regex', 'matchCase', 'wholeWord', 'preserveCase', 'structural'].map((key) => [key, Boolean(given[key])]),
  );
  const query = {
    steps: [
      {
        id: 0,
        find,
        replace: replace ?? '',
        deletes: replace === '',
        ...options,
        language: typeof language === 'string' ? grammarNamed(language) : language,
      },
    ],
    include: globs(given.include),
    exclude: globs(given.exclude),
    useExcludeSettings: given.useExcludeSettings !== false,
    includeDerived: given.includeDerived === true,
  };
  if (!(folder instanceof vscode.Uri) || !isQuery(query)) refuse(usage);
  const step = present((query as Query).steps[0]);
  if (!step.structural || step.find === '') patternOf(step);
  return { folder, query };
}
