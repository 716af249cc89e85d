import * as vscode from 'vscode';
import { removeValue, setValue } from '../../../core/folders/definition/editFoldersFile';
import { entryNameProblem } from '../../../core/folders/definition/names';
import { portableTarget } from '../../../core/folders/definition/portableTarget';
import type { Entry } from '../../../core/folders/definition/types';
import { addEntry, freeEntryName, variablesIn } from '../../../core/folders/operations/entryEdits';
import { refuse } from '../../../core/storage/errors';
import { exists } from '../../../core/storage/lookups';
import type { Destination } from '../../folders/entryOperations';
import { pickOne } from '../../platform/pickers';
import { askTarget, linkTo } from './askTarget';
import {
  askName,
  chosenResource,
  confirm,
  destinationAt,
  entryDestination,
  topFolder,
  type Command,
  type CommandContext,
} from './context';

export const entryCommands: Record<string, Command> = {
  async newVirtualFolder(context, [target]) {
    const destination = await entryDestination(context, target);
    const name = destination && (await askName('New Virtual Folder', '', entryNameProblem));
    if (name) await addAsking(context, destination, name, {});
  },

  async newLink(context, [target]) {
    const destination = await entryDestination(context, target);
    const chosen =
      destination && (await askTarget(context.workspace.disk, variablesIn(destination.folder), 'New Link'));
    const name = chosen && (await askName('Name of the Link', chosen.name, entryNameProblem));
    if (name) await addAsking(context, destination, name, chosen.entry);
  },

  /** From the Explorer: links the selected files and folders. */
  async addLink(context, targets) {
    const [first] = targets;
    const top = await topFolder(context, first && (await context.workspace.locationOf(first)), false);
    if (!top) return;
    const virtual = top.project.tree.entries.filter(({ settings }) => settings.target === undefined);
    const places = [
      { label: '$(root-folder) Top level', path: [] },
      ...virtual.map(({ path }) => ({ label: `$(folder-library) ${path.join('/')}`, path })),
    ];
    const place = places.length === 1 ? places[0] : await pickOne(places, { placeHolder: 'Where should the link go?' });
    if (place) await linkAll(context, targets, await destinationAt(context, top.project.uriOf(place.path)));
  },

  async changeTarget(context, targets) {
    const found = await chosenResource(context, targets, ({ entry }) => entry?.settings.target !== undefined, {
      whenNone: 'There is no link yet. Add one with New Link.',
    });
    if (!found) return;
    const { entry = refuse(`'${found.member.name}' is not a link. Pick a link.`), project } = found;
    const chosen = await askTarget(
      context.workspace.disk,
      entry.variables,
      `Target of '${found.member.name}'`,
      entry.settings.target,
    );
    if (!chosen) return;
    const { target, type } = chosen.entry;
    await project.edit(entry.path, (text) => {
      const [edited, place] = [setValue(text, [...entry.jsonPath, 'target'], target), [...entry.jsonPath, 'type']];
      return type === undefined ? removeValue(edited, place) : setValue(edited, place, type);
    });
  },

  async openFoldersFile(context, [target]) {
    const destination = await entryDestination(context, target);
    if (!destination) return;
    const { project } = destination;
    if (!(await exists(context.workspace.disk, project.store.location)))
      await project.edit([], (text) => setValue(text, ['entries'], {}));
    await vscode.window.showTextDocument(project.store.uri);
  },
};

/** Adds a link to each file or folder, under its own name where that is free. */
export async function linkAll(
  context: CommandContext,
  sources: readonly vscode.Uri[],
  { project, folder: { path } }: Destination,
): Promise<void> {
  const { workspace } = context;
  const { paths } = workspace.disk;
  let last: vscode.Uri | undefined;
  for (const source of sources) {
    const location =
      (await workspace.locationOf(source)) ??
      refuse(`'${source.toString(true)}' names no file or folder, so it cannot be linked.`);
    const folder = await project.tree.folder(path);
    const twin = [...(folder.layout?.entries.values() ?? [])].find(
      ({ link, settings }) => link?.spec.target === location && !settings.flatten,
    );
    const name = twin?.path.at(-1) ?? freeEntryName(folder, paths.name(location), paths.name(paths.parent(location)));
    const entry = await linkTo(workspace.disk, location, portableTarget(location, variablesIn(folder)));
    if (!twin && !(await mayTakeName({ project, folder }, name))) continue;
    if (!twin) await project.edit([...folder.path, name], addEntry(folder, name, entry));
    last = project.uriOf([...path, name]);
  }
  if (last) await context.view.reveal(last);
}

async function addAsking(
  context: CommandContext,
  { project, folder: { path } }: Destination,
  name: string,
  entry: Entry,
): Promise<void> {
  const folder = await project.tree.folder(path);
  if (!(await mayTakeName({ project, folder }, name))) return;
  await project.edit([...folder.path, name], addEntry(folder, name, entry, true));
  await context.view.reveal(project.uriOf([...path, name]));
}

/** Asks before an entry replaces another, or hides a real member. */
export async function mayTakeName({ folder }: Destination, name: string): Promise<boolean> {
  const member = await folder.member(name);
  if (!member) return true;
  const answer =
    member.kind === 'entry'
      ? confirm(
          `Replace the entry '${member.name}'?`,
          'Its definition goes, with the entries inside it. No file on disk changes.',
          'Replace',
        )
      : confirm(
          `Hide '${member.name}' behind the new entry?`,
          `${member.location}\nstays on disk, but no longer shows in this folder.`,
          'Hide',
        );
  return (await answer) !== undefined;
}
