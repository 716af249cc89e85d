import * as vscode from 'vscode';
import { Draft } from '../../../core/changes/draft/draft';
import type { Refactoring } from '../../../core/preview/proposal';
import { CleanUp } from '../../../core/refactorings/cleanUp';
import { refuse } from '../../../core/storage/errors';
import { forEachPaced } from '../../../core/util/async';
import { getOrCreate, present } from '../../../core/util/collections';
import { counted } from '../../../core/util/words';
import { withCancel } from '../../changes/outcomes';
import { scopeName } from '../../folders/lens';
import type { Workspace } from '../../folders/workspace';
import { Languages } from '../../platform/languages';
import { pickOne } from '../../platform/pickers';
import { locationOfUri } from '../../platform/uris';
import type { Compute } from '../../review/computeProposal';
import type { Previews } from '../../review/previews';
import { askFolder, scopesOf, type CommandContext } from '../../view/commands/context';
import { listFiles } from '../search/searchScope';
import { askAll, kindsOffered, type Asking, type FilesByLanguage } from './sourceActions';

const usage = "refold.cleanUp takes { folder: Uri, action: string }, with a kind such as 'source.organizeImports'.";
const usualTitles = new Map([
  ['source.organizeImports', 'Organize Imports'],
  ['source.removeUnusedImports', 'Remove Unused Imports'],
]);

/** Clean Up Folder: one source action on many files, as one change. */
export function registerCleanUp(context: CommandContext, previews: Previews): vscode.Disposable {
  const { workspace } = context;
  return vscode.commands.registerCommand('refold.cleanUp', async (...args: unknown[]) => {
    const [first] = args;
    await workspace.ready;
    const given = typeof first === 'object' && first && 'action' in first ? checked(first) : undefined;
    const chosen = given ? [given.folder] : await scopesOf(context, args);
    const targets = chosen.length > 0 ? chosen : await askFolder(context, 'Clean Up');
    if (targets.length === 0) return;
    const scope = targets.length === 1 ? scopeName(present(targets[0])) : counted(targets.length, 'item');
    const { action, label = usualTitles.get(action ?? '') ?? action } =
      given ?? (await pick(workspace, targets, scope));
    if (action === undefined) return;
    const name = `${label} in ${scope}`;
    const compute: Compute = async (signal, report) => ({
      name,
      ...(await cleanUp(workspace, targets, action, { signal, report })),
    });
    await previews.show(name, compute, { recompute: () => compute });
  });
}

type Choice = Partial<Record<'action' | 'label', string>>;

function checked(argument: object): Choice & { folder: vscode.Uri } {
  const { folder, action } = argument as Record<string, unknown>;
  const isKind = typeof action === 'string' && /^source\.\S+$/.test(action);
  return folder instanceof vscode.Uri && isKind ? { folder, action } : refuse(usage);
}

async function pick(workspace: Workspace, targets: readonly vscode.Uri[], scope: string): Promise<Choice> {
  const titles = await withCancel(`Looking for actions in '${scope}'`, async (signal, report) => {
    const offered = filesOf(workspace, targets, signal).then(({ files }) => kindsOffered(files, { signal, report }));
    return offered.catch((error: Error) => (signal.aborted ? undefined : Promise.reject(error)));
  });
  if (!titles) return {};
  if (titles.size === 0)
    refuse(
      `No extension offers a source action for the files in '${scope}'. Install one for their language, or let it start.`,
    );
  const rank = (action: string): number => Number(!usualTitles.has(action));
  const items = [...titles]
    .map(([action, title]) => ({ action, label: usualTitles.get(action) ?? title, description: action }))
    .sort((a, b) => rank(a.action) - rank(b.action) || a.label.localeCompare(b.label));
  return (await pickOne(items, { title: `Clean Up '${scope}'`, ignoreFocusOut: true })) ?? {};
}

async function cleanUp(
  workspace: Workspace,
  targets: readonly vscode.Uri[],
  action: string,
  asking: Asking,
): Promise<Omit<Refactoring, 'name'>> {
  const { files, withoutLanguage, skipped } = await filesOf(workspace, targets, asking.signal);
  const change = new CleanUp(skipped, withoutLanguage);
  await askAll(files, action, asking, (file, language, answer) => {
    const location = present(locationOfUri(file));
    if (answer.kind === 'none') return change.unanswered(location, language);
    if (answer.kind === 'failed') return change.failed(location, answer.reason);
    const edits = answer.edits.map(({ range: { start, end }, newText }) => ({
      start: [start.line, start.character] as const,
      end: [end.line, end.character] as const,
      text: newText,
    }));
    if (answer.hasRival) change.rivals++;
    change.answered(location, answer.text, edits);
  });
  return change.addTo(await Draft.open(workspace.changes));
}

/** Those that a replace would look at, each once, as the window spells them. */
async function filesOf(
  workspace: Workspace,
  targets: readonly vscode.Uri[],
  signal: AbortSignal,
): Promise<{ files: FilesByLanguage; withoutLanguage: number; skipped: string[] }> {
  const listing = await listFiles(workspace, targets, { useExcludeSettings: true, includeDerived: false }, signal);
  const { documents } = workspace.changes.editors;
  const languages = new Languages();
  const files = new Map<string, vscode.Uri[]>();
  await forEachPaced(new Set(listing.files.map(({ location }) => location)), (location) =>
    getOrCreate(files, languages.of(location), () => []).push(documents.uriOf(location)),
  );
  const withoutLanguage = files.get('plaintext')?.length ?? 0;
  files.delete('plaintext');
  const leftOut = listing.leftOut.map(({ location, why }) => `'${location}' is left out by ${why}.`);
  return { files, withoutLanguage, skipped: [...listing.skipped, ...leftOut] };
}
