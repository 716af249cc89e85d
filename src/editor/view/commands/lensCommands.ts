import * as vscode from 'vscode';
import { identicalSets } from '../../../core/folders/lenses/identical';
import { usableLocation } from '../../../core/folders/operations/fileOperations';
import { byName } from '../../../core/folders/sorting';
import { FloatingFile } from '../../../core/folders/tree/floatingFile';
import { limits } from '../../../core/limits';
import { refuse } from '../../../core/storage/errors';
import { forEachPaced, tinySteps } from '../../../core/util/async';
import { present } from '../../../core/util/collections';
import { counted } from '../../../core/util/words';
import { showError } from '../../platform/log';
import { pickOne, readyForPicker } from '../../platform/pickers';
import { isRefoldUri, nameOf, uriOfLocation } from '../../platform/uris';
import { chosenResource, type Command, type CommandContext } from './context';

export const lensCommands: Record<string, Command> = {
  async narrow(context, targets) {
    const folder = await flattenedAt(context, targets);
    if (!folder) return;
    const { data } = context.view;
    await context.view.reveal(folder);
    const title = `Narrow '${nameOf(folder)}'`;
    // An input box would promise that Escape cancels.
    await readyForPicker();
    const box = Object.assign(vscode.window.createQuickPick(), {
      title,
      placeholder: 'Part of a name, or a glob: config, *.h, drivers/, !test',
      value: data.lensOn(folder).narrow ?? '',
    });
    const narrowTo = async (narrow: string): Promise<void> => {
      await data.setLens(folder, { narrow });
      const count = await data.countOf(folder);
      if (narrow === box.value) box.title = count === undefined ? title : `${title}: ${count}`;
    };
    box.onDidChangeValue((text) => narrowTo(text).catch(showError));
    box.onDidAccept(() => {
      box.hide();
      void context.view.reveal(folder, true);
    });
    // A click on a row closes the box too, so closing it takes nothing back.
    box.onDidHide(() => box.dispose());
    box.show();
  },

  async stopNarrowing(context, targets) {
    const folder = await flattenedAt(context, targets);
    if (folder) await context.view.data.setLens(folder, { narrow: undefined });
  },

  async groupBy(context, targets) {
    const folder = await flattenedAt(context, targets);
    if (!folder) return;
    const choices = [
      { label: 'Type', by: 'type' },
      { label: 'Git State', by: 'git' },
      { label: 'Same Name', detail: 'Shows which are identical', by: 'name' },
      { label: 'Nothing', by: undefined },
    ] as const;
    const current = context.view.data.lensOn(folder).by;
    const items = choices.map((item) => ({ ...item, description: item.by === current ? 'current' : undefined }));
    const picked = await pickOne(items, { title: `Group '${nameOf(folder)}' By` });
    if (!picked) return;
    await context.view.data.setLens(folder, { by: picked.by });
    await context.view.reveal(folder);
  },
};

export const compareCommands: Record<string, Command> = {
  async compareSelected({ workspace }, targets) {
    const [one, other, ...more] = await Promise.all(targets.map((uri) => workspace.get(uri)));
    if (!one || !other || more.length > 0 || one.folder || other.folder) refuse('Select two files to compare.');
    await compare(...[one, other].map((found) => ({ name: found.member.name, location: usableLocation(found) })));
  },

  async compareWithNamesake({ workspace }, [target = refuse('Right-click a file in a flattened folder.')]) {
    const { member, parent } = await workspace.get(target);
    const names = parent.flattening?.names;
    const namesakes: FloatingFile[] = [];
    if (names && member instanceof FloatingFile) {
      const key = names.key(member.realName);
      const gather = (file: FloatingFile): unknown => names.key(file.realName) === key && namesakes.push(file);
      await forEachPaced(await names.files(), gather, tinySteps);
    }
    const own = namesakes.find((file) => file === member);
    if (!own || namesakes.length < 2) refuse(`No other file in this folder has the name of '${member.name}'.`);
    if (namesakes.length > limits.listedNamesakes)
      refuse(
        `'${own.realName}' has more than the limit of ${counted(limits.listedNamesakes, 'namesake')} for a list. Select two, and use Compare Selected.`,
      );
    const others = namesakes.filter((file) => file !== own).sort((a, b) => byName(a.source.path, b.source.path));
    const items = identicalSets(workspace.disk, namesakes).then(({ sets }) => {
      const same = sets.find(({ files }) => files.includes(own))?.files ?? [];
      return others.map((file) => ({
        label: file.source.path || '.',
        description: same.includes(file) ? 'identical' : undefined,
        file,
      }));
    });
    const picked = await pickOne(items, { title: `Compare '${own.name}' with the One In` });
    if (picked) await compare(own, picked.file);
  },
};

async function compare(...files: { name: string; location: string }[]): Promise<void> {
  const uris = files.map(({ location }) => uriOfLocation(location));
  await vscode.commands.executeCommand('vscode.diff', ...uris, files.map(({ name }) => name).join(' ↔ '));
}

/** The flattened folder that the target is, or is in; else the only one, or the one that the user picks. */
async function flattenedAt(context: CommandContext, [target]: readonly vscode.Uri[]): Promise<vscode.Uri | undefined> {
  const given = target && isRefoldUri(target) ? await context.workspace.get(target) : undefined;
  const near = [given?.folder, given?.parent].find((folder) => folder?.flattening);
  if (near) return present(given).project.uriOf(near.path);
  const found = await chosenResource(context, [], ({ folder }) => folder?.flattening !== undefined, {
    takesOnly: true,
  });
  return found?.project.uriOf(found.path);
}
