import * as vscode from 'vscode';
import { portableTarget } from '../../../core/folders/definition/portableTarget';
import type { Entry } from '../../../core/folders/definition/types';
import { addEntry, freeEntryName, setSetting, variablesIn } from '../../../core/folders/operations/entryEdits';
import { refuse } from '../../../core/storage/errors';
import type { Found } from '../../folders/workspace';
import { logError } from '../../platform/log';
import { askText } from '../../platform/pickers';
import {
  askFolder,
  assertFolderIsOpen,
  chosenResource,
  eachChosen,
  topFolder,
  type Command,
  type CommandContext,
} from './context';

export const flattenCommands: Record<string, Command> = {
  async flattenFolder(context, targets) {
    for (const location of await foldersFrom(context, targets, 'Flatten')) {
      await addFlattened(context, location, context.workspace.disk.paths.name(location), {});
    }
  },

  async showChangedFiles(context, targets) {
    const own = targets.length > 0 ? undefined : (await topFolder(context))?.project.location;
    for (const location of targets.length > 0 ? await foldersFrom(context, targets, 'Show') : own ? [own] : []) {
      if (!(await context.workspace.git.repositoryOf(location))) {
        refuse(
          `VS Code knows no git repository around '${location}'. Check that there is one, that git is enabled and that the workspace is trusted.`,
        );
      }
      // Git has done the ignoring, and knows best: it also reports a tracked file that a rule would ignore.
      const settings: Entry = { showIgnored: true, include: [{ git: 'changed', for: 'both' }] };
      await addFlattened(context, location, 'Changed Files', settings);
    }
  },

  flatten: (context, targets) => setFlatten(context, targets, () => true),

  unflatten: (context, targets) =>
    setFlatten(context, targets, ({ entry, parent }) =>
      entry || parent.directory?.rules.levels === Infinity ? undefined : false,
    ),

  async flattenBelowLevel(context, targets) {
    const found = await chosenResource(context, targets, isLinkedFolder);
    const answer =
      found &&
      (await askText({
        title: `Flatten '${found.member.name}' Below a Level`,
        prompt: 'How many levels of folders should stay?',
        value: '1',
        validateInput: (text) => (/^\d{1,3}$/.test(text.trim()) ? undefined : 'Type a whole number, such as 1.'),
      }));
    if (answer) await setFlatten(context, [found.project.uriOf(found.path)], () => Number(answer) || true);
  },
};

function isLinkedFolder({ folder }: Found): boolean {
  return folder !== undefined && !folder.virtual;
}

async function setFlatten(
  context: CommandContext,
  targets: vscode.Uri[],
  valueFor: (found: Found) => boolean | number | undefined,
): Promise<void> {
  for await (const found of eachChosen(context, targets, isLinkedFolder)) {
    if (!found.folder || found.folder.virtual)
      refuse(`'${found.member.name}' is not a linked folder or a subfolder of one, so it cannot be flattened.`);
    await found.project.edit(found.path, setSetting(found.folder, ['flatten'], valueFor(found)));
    void context.view.reveal(found.project.uriOf(found.path));
  }
}

async function foldersFrom(context: CommandContext, targets: vscode.Uri[], openLabel: string): Promise<string[]> {
  const { workspace } = context;
  assertFolderIsOpen(workspace);
  const uris = targets.length > 0 ? targets : await askFolder(context, openLabel);
  const folders: string[] = [];
  for (const uri of uris) {
    const location =
      (await workspace.locationOf(uri)) ??
      refuse(`'${uri.toString(true)}' is not a folder on disk. Pick a real folder.`);
    if ((await workspace.disk.stat(location)).type === 'folder') folders.push(location);
    else if (uris.length === 1) refuse(`'${location}' is a file. Pick a folder.`);
  }
  return folders;
}

/** Asked twice for the same thing, it shows the entry that is there. */
async function addFlattened(
  context: CommandContext,
  location: string,
  preferredName: string,
  settings: Entry,
): Promise<void> {
  const top = await topFolder(context, location, false);
  if (!top) return;
  const { project, folder } = top;
  const { paths } = context.workspace.disk;
  const entry: Entry = { target: portableTarget(location, variablesIn(folder)), flatten: true, ...settings };
  const sameSettings = (other: Entry): boolean =>
    JSON.stringify({ ...other, target: undefined }) === JSON.stringify({ ...entry, target: undefined });
  const existing = [...(folder.layout?.entries ?? [])].find(
    ([, each]) => each.link?.spec.target === location && sameSettings(each.settings),
  );
  const hint = paths.name(preferredName === paths.name(location) ? paths.parent(location) : location);
  const name = existing?.[0] ?? freeEntryName(folder, preferredName, hint);
  if (!existing) await project.edit([name], addEntry(folder, name, entry));
  context.view.revealWithMembers(project.uriOf([name])).catch(logError);
  // A scan that the user cancels says so in the view.
  await project.tree.list([name]).catch(() => undefined);
}
