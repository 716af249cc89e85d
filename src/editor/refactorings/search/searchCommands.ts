import * as vscode from 'vscode';
import { damaged } from '../../../core/preview/previewStore';
import { asSearchGlob } from '../../../core/search/globs';
import { patternOf } from '../../../core/search/pattern';
import { isQuery, type Query } from '../../../core/search/query';
import { grammarNamed } from '../../../core/search/structural/syntax';
import { refuse } from '../../../core/storage/errors';
import { present } from '../../../core/util/collections';
import { literally } from '../../../core/util/patterns';
import type { Previews } from '../../review/previews';
import type { Prepared } from '../../review/recipe';
import { assertFolderIsOpen, scopesOf, type CommandContext } from '../../view/commands/context';
import { LiveSearch, type SavedSearch } from './liveSearch';
import { emptyQuery, type QueryMemory } from './queryMemory';

const usage =
  'refold.replaceInFolder takes { folder: Uri, find: string, replace?: string }, with lists of globs as include and exclude.';

/** Replace in Folder and Search in This Folder, which differ only in what the panel starts with. */
export function registerSearch(context: CommandContext, previews: Previews, memory: QueryMemory): vscode.Disposable[] {
  const { workspace } = context;
  const command =
    (replacing: boolean) =>
    async (...args: unknown[]): Promise<void> => {
      const [first] = args;
      const selected = selectedText();
      await workspace.ready;
      if (replacing && typeof first === 'object' && first && 'find' in first) {
        const { folder, query } = checked(first);
        const { compute, recipe } = new LiveSearch(context, memory, [folder], query).awaited;
        return void (await previews.show(`Replacing in '${recipe.live?.status.scope}'`, compute, recipe));
      }
      const chosen = await scopesOf(context, args);
      const everywhere = workspace.projects.map(({ folder }) => folder.uri);
      if (chosen.length === 0) assertFolderIsOpen(workspace);
      const live = new LiveSearch(
        context,
        memory,
        chosen.length > 0 ? chosen : everywhere,
        startingQuery(memory.last, selected, replacing),
      );
      const { compute, recipe } = live.prepared;
      await previews.show('Find and Replace', compute, recipe);
    };
  previews.restores('search', (_, settings) => {
    const { query, targets, unticked } = settings as SavedSearch;
    if (!isQuery(query)) damaged();
    return new LiveSearch(
      context,
      memory,
      targets.map((each) => vscode.Uri.parse(each)),
      query,
      unticked,
    ).prepared;
  });
  return [
    vscode.commands.registerCommand('refold.replaceInFolder', command(true)),
    vscode.commands.registerCommand('refold.searchInFolder', command(false)),
  ];
}

/** @param argument That of `refold.replaceInFolder`. What is wrong with it is thrown. */
export function prepareReplace(context: CommandContext, memory: QueryMemory, argument: object): Prepared {
  const { folder, query } = checked(argument);
  const live = new LiveSearch(context, memory, [folder], query);
  return { compute: live.first, recipe: { live, origin: live.origin } };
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
