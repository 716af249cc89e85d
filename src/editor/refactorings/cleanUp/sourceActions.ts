import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { limits } from '../../../core/limits';
import { messageOf } from '../../../core/storage/errors';
import { drain, unlessAborted } from '../../../core/util/async';
import { getOrCreate } from '../../../core/util/collections';
import { counted } from '../../../core/util/words';
import { hasMoreThanText } from '../workspaceEdits';

/** VS Code keeps about 50 hidden documents, and closes the oldest. */
const openAtOnce = 8;
const pollMs = 250;
/** The files of a language that are asked until its server is up. */
const samples = 3;
/** These work from the problems of a file, which TypeScript finds only in a tab. Elsewhere they seem to have nothing to do. */
const needingTabs = /^source\.(fixAll|addMissingImports|removeUnused)\.ts$/;

/** The command that TypeScript's actions get with the server's answer. It only counts their use. */
const typeScriptHasLooked = '_typescript.didOrganizeImports';
/** When each language's server was woken, so that one that stays silent is waited for only once. */
const firstAsked = new Map<string, number>();

export type FilesByLanguage = ReadonlyMap<string, readonly vscode.Uri[]>;

/** What an action does to one file. `text` is the document's, which `edits` refer to. A rival is a second action with edits. */
export type Answer =
  | {
      readonly kind: 'edits';
      readonly text: string;
      readonly edits: readonly vscode.TextEdit[];
      readonly hasRival: boolean;
    }
  | { readonly kind: 'none' }
  | { readonly kind: 'failed'; readonly reason: string };

export interface Asking {
  readonly signal: AbortSignal;
  readonly report: (message: string) => void;
}

/** Asks the languages' own extensions for one source action on each file, in documents that have no tab. */
export async function askAll(
  byLanguage: FilesByLanguage,
  kind: string,
  { signal, report }: Asking,
  take: (file: vscode.Uri, language: string, answer: Answer) => void,
): Promise<void> {
  await kindsOffered(byLanguage, { signal, report }, kind);
  const all = [...byLanguage].flatMap(([language, files]) => files.map((file) => ({ file, language })));
  const answering = new Set<string>();
  /** Those for which nothing answered while nothing had yet for their language. */
  const early: typeof all = [];
  let done = 0;
  const askEach = (files: typeof all, last: boolean): Promise<void> =>
    drain(files.toReversed(), openAtOnce, async ({ file, language }) => {
      signal.throwIfAborted();
      const isEarly = !last && !answering.has(language);
      const answer = await unlessAborted(signal, answerFor(file, kind));
      if (answer.kind === 'edits') answering.add(language);
      if (answer.kind === 'none' && isEarly) early.push({ file, language });
      else take(file, language, answer);
      if (!last) report(`${(++done).toLocaleString('en')} of ${counted(all.length, 'file')}`);
    });
  await askEach(all, false);
  const [again, silent] = [true, false].map((own) => early.filter(({ language }) => answering.has(language) === own));
  for (const { file, language } of silent ?? []) take(file, language, { kind: 'none' });
  await askEach(again ?? [], true);
}

/**
 * The titles of the source actions that these languages offer, by kind. It waits for each language's server to start.
 * @param wanted A kind that ends the waiting for a language as soon as it is offered.
 */
export async function kindsOffered(
  byLanguage: FilesByLanguage,
  { signal, report }: Asking,
  wanted = 'source',
): Promise<Map<string, string>> {
  const titles = new Map<string, string>();
  const served = languagesWithExtensions();
  const waiting = new Set<string>();
  await drain([...byLanguage], openAtOnce, async ([language, files]) => {
    const ask = async (command: typeof actionsIn | typeof symbolsIn): Promise<unknown[]> =>
      (await Promise.all(files.slice(0, samples).map((file) => command(file, wanted).catch(() => [])))).flat();
    const deadline = served.has(language) ? getOrCreate(firstAsked, language, Date.now) + limits.serverStartMs : 0;
    for (let isUp = false; ;) {
      const actions = (await unlessAborted(signal, ask(actionsIn))) as vscode.CodeAction[];
      for (const { kind, title } of actions) if (kind) getOrCreate(titles, kind.value, () => title);
      if (actions.length > 0 || isUp || Date.now() > deadline) break;
      // A server that knows the symbols of a file has started, and is asked once more.
      isUp = (await unlessAborted(signal, ask(symbolsIn))).length > 0;
      report(`Waiting for the extension for ${[...waiting.add(language)].join(' and ')} to start`);
      await setTimeout(pollMs, undefined, { signal });
    }
    waiting.delete(language);
  });
  return titles;
}

async function answerFor(file: vscode.Uri, kind: string): Promise<Answer> {
  const failed = (reason: string): Answer => ({ kind: 'failed', reason });
  const ask = async (): Promise<Answer> => {
    const document = await vscode.workspace.openTextDocument(file);
    const [text, { version }] = [document.getText(), document];
    const offered = await actionsIn(file, kind, Number.MAX_SAFE_INTEGER);
    if (document.isClosed || document.version !== version) throw new Error('It changed while it was looked at.');
    const exact = offered.filter((action) => action.kind?.value === kind);
    // An action is offered before its server has looked at the file, and stays empty if that never happens.
    const actions = (exact.length > 0 ? exact : offered).filter(({ edit, command }) => edit ?? command);
    // The edits of two actions are written for the same text, so only one can be taken.
    const entries = actions.map(({ edit }) => edit?.entries() ?? []).find(({ length }) => length > 0) ?? [];
    if (entries.some(([uri]) => uri.toString() !== document.uri.toString()))
      return failed('The action changes other files too. Run it in the editor.');
    if (entries.length === 0 && actions.some(({ command }) => command && command.command !== typeScriptHasLooked))
      return failed('The action runs a command, whose effect is not known beforehand. Run it in the editor.');
    if (actions.some(({ edit }) => edit && hasMoreThanText(edit)))
      return failed('The action does more than edit text. Run it in the editor.');
    const hasRival = actions.filter(({ edit }) => edit?.size).length > 1;
    return actions.length === 0 ? { kind: 'none' } : { kind: 'edits', text, edits: entries[0]?.[1] ?? [], hasRival };
  };
  const late = new AbortController();
  const slow = setTimeout(limits.sourceActionMs, failed('Its language took too long.'), { signal: late.signal });
  const answer = ask().catch(() => ask().catch((error: unknown) => failed(messageOf(error))));
  return Promise.race([answer, slow]).finally(() => late.abort());
}

async function actionsIn(file: vscode.Uri, kind: string, resolved = 0): Promise<vscode.CodeAction[]> {
  const { lineCount, uri } = await vscode.workspace.openTextDocument(file);
  const whole = new vscode.Range(0, 0, lineCount, 0);
  const command = 'vscode.executeCodeActionProvider';
  const all = await vscode.commands.executeCommand<vscode.CodeAction[]>(command, uri, whole, kind, resolved);
  return all.filter((action) => action.kind && !action.disabled && !needingTabs.test(action.kind.value));
}

async function symbolsIn(file: vscode.Uri): Promise<unknown[]> {
  return (
    (await vscode.commands.executeCommand<unknown[] | undefined>('vscode.executeDocumentSymbolProvider', file)) ?? []
  );
}

/** No other language has a server that could still be starting. */
function languagesWithExtensions(): Set<string> {
  const languagesOf = ({ id: extension, packageJSON }: vscode.Extension<unknown>): string[] => {
    const { activationEvents: events = [], main, contributes } = packageJSON as Manifest;
    // The built-in ones name their languages for other ends, as git does `ignore`.
    const own =
      main === undefined || extension.startsWith('vscode.') ? [] : (contributes?.languages ?? []).map(({ id }) => id);
    return [...events.flatMap((event) => /^onLanguage:(.+)/.exec(event)?.[1] ?? []), ...own];
  };
  return new Set(vscode.extensions.all.filter(({ id }) => id !== 'refold.refold').flatMap(languagesOf));
}

interface Manifest {
  readonly main?: string;
  readonly activationEvents?: readonly string[];
  readonly contributes?: { readonly languages?: readonly { readonly id: string }[] };
}
