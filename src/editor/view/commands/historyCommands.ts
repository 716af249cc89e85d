import * as vscode from 'vscode';
import { realFileAt } from '../../../core/changes/editors';
import type { LocalHistory, PastState } from '../../../core/changes/journal/history';
import { assertOk } from '../../../core/changes/problems';
import { limits, megabytes } from '../../../core/limits';
import { addRestore } from '../../../core/refactorings/restore';
import { refuse } from '../../../core/storage/errors';
import { exists } from '../../../core/storage/lookups';
import { mapBounded } from '../../../core/util/async';
import { counted, sizeInWords } from '../../../core/util/words';
import { uriOfState } from '../../changes/historyFiles';
import { showError } from '../../platform/log';
import { pickMany, readyForPicker } from '../../platform/pickers';
import { uriOfLocation } from '../../platform/uris';
import { confirm, realLocationsBelow, topFolder, type Command, type CommandContext } from './context';

const kept = `Refold keeps what it overwrites or deletes for ${limits.historyDays} days, up to ${megabytes(limits.historyBytes)}.`;

export function historyCommands(history: LocalHistory): Record<string, Command> {
  /** Clearing waits for the disk. A list that overtook it would offer states that are about to go. */
  let cleared: Promise<unknown> = Promise.resolve();
  return {
    async showHistory(context, [target = vscode.window.activeTextEditor?.document.uri]) {
      const { workspace } = context;
      const named =
        (target && (await workspace.locationOf(target))) ?? refuse('Open or select a file to see its history.');
      const { location } = await realFileAt(workspace.disk, named);
      const name = workspace.disk.paths.name(location);
      await cleared;
      const states = await history.statesOf(location);
      if (states.length === 0) return void vscode.window.showInformationMessage(`'${name}' has no history. ${kept}`);
      const picked = await pickState(name, states);
      if (!picked) return;
      const { state, restoring } = picked;
      const restoreIt = (): Promise<void> => restore(context, history, `Restore ${name}`, [{ ...state, location }]);
      if (restoring) return restoreIt();
      if (await exists(workspace.disk, location)) {
        await vscode.commands.executeCommand(
          'vscode.diff',
          uriOfState(state),
          uriOfLocation(location),
          `${name} (before ${state.change}) ↔ now`,
        );
      } else {
        await vscode.commands.executeCommand('vscode.open', uriOfState(state));
      }
      const question = vscode.window.showInformationMessage(
        `This is '${name}' as it was on ${timeOf(state)}.`,
        'Restore This State',
      );
      Promise.resolve(question)
        .then((answer) => answer && restoreIt())
        .catch(showError);
    },

    async restoreDeletedFiles(context, targets) {
      const { disk } = context.workspace;
      const own = targets.length > 0 ? undefined : (await topFolder(context))?.project.location;
      const folders = own === undefined ? await realLocationsBelow(context, targets) : [own];
      if (folders.length === 0) return;
      await cleared;
      const found = await mapBounded(folders, async (folder) =>
        history.deletedBelow((await realFileAt(disk, folder)).location),
      );
      const states = [...new Map(found.flat().map((state) => [state.location, state])).values()];
      const gone = (
        await mapBounded(states, async (state) => ((await exists(disk, state.location)) ? [] : [state]))
      ).flat();
      if (gone.length === 0)
        return void vscode.window.showInformationMessage(`Nothing that Refold deleted is missing here. ${kept}`);
      const items = gone.map((state) => ({
        label: disk.paths.name(state.location),
        description: vscode.workspace.asRelativePath(uriOfLocation(disk.paths.parent(state.location))),
        detail: `${timeOf(state)} · ${state.change} · ${sizeInWords(state.content.length)}`,
        state,
      }));
      const picked = await pickMany(items, {
        title: 'Restore Deleted Files',
        matchOnDescription: true,
      });
      if (picked?.length)
        await restore(
          context,
          history,
          `Restore ${counted(picked.length, 'file')}`,
          picked.map(({ state }) => state),
        );
    },

    async clearHistory({ workspace: { changes } }) {
      const detail =
        'The earlier states of all files go for good, in every workspace, and no refactoring so far can be undone.';
      if (!(await confirm("Clear Refold's history?", detail, 'Clear History'))) return;
      const clearing = changes.engine.clear();
      cleared = clearing.catch(() => undefined);
      assertOk(await clearing);
      await changes.rescue.drop(Infinity);
    },
  };
}

async function pickState(
  name: string,
  states: readonly PastState[],
): Promise<{ state: PastState; restoring: boolean } | undefined> {
  await readyForPicker();
  const picker = vscode.window.createQuickPick<vscode.QuickPickItem & { state: PastState }>();
  picker.title = `History of '${name}'`;
  picker.placeholder = 'Pick a state to compare with the file as it is now';
  picker.items = states.map((state) => ({
    label: `Before ${state.change}`,
    description: [timeOf(state), state.content.text ? 'unsaved text' : sizeInWords(state.content.length)].join(' · '),
    buttons: [{ iconPath: new vscode.ThemeIcon('discard'), tooltip: 'Restore This State' }],
    state,
  }));
  picker.show();
  return new Promise<{ state: PastState; restoring: boolean } | undefined>((resolve) => {
    picker.onDidAccept(() =>
      resolve(picker.selectedItems[0] && { state: picker.selectedItems[0].state, restoring: false }),
    );
    picker.onDidTriggerItemButton(({ item }) => resolve({ state: item.state, restoring: true }));
    picker.onDidHide(() => resolve(undefined));
  }).finally(() => void picker.dispose());
}

/** As a change, so that what it overwrites is kept too. */
async function restore(
  { workspace }: CommandContext,
  history: LocalHistory,
  name: string,
  states: readonly PastState[],
): Promise<void> {
  assertOk(
    await workspace.changes.engine.perform((draft) => addRestore(draft, history, states).then(() => ({ name }))),
  );
}

function timeOf({ time }: PastState): string {
  return new Date(time).toLocaleString(vscode.env.language, { dateStyle: 'medium', timeStyle: 'medium' });
}
