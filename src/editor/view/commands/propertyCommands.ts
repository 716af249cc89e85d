import * as vscode from 'vscode';
import { dateHint, parseDate } from '../../../core/folders/definition/quantities';
import type { Mark } from '../../../core/folders/definition/types';
import { setMark } from '../../../core/folders/operations/entryEdits';
import { messageOf, refuse } from '../../../core/storage/errors';
import { present } from '../../../core/util/collections';
import { disposeAll } from '../../../core/util/events';
import { readAttributes, writeAttributes } from '../../folders/attributes';
import type { Properties } from '../../folders/properties';
import { showError } from '../../platform/log';
import { askText, pickOne, readyForPicker } from '../../platform/pickers';
import { isRefoldUri, nameOf } from '../../platform/uris';
import type { Command, CommandContext } from './context';

interface Line extends vscode.QuickPickItem {
  act?(): Promise<unknown>;
}

const markLabels: [Mark, string, string][] = [
  ['derived', 'Derived', 'generated: dimmed, and left out of Replace in Folder'],
  ['hidden', 'Hidden', 'listed only with Show Hidden Members'],
  ['private', 'Private to version control', 'listed only with Show Hidden Members'],
];

export function propertyCommands(properties: Properties): Record<string, Command> {
  return {
    async showProperties(context, [target = vscode.window.activeTextEditor?.document.uri]) {
      if (!target) refuse('Open or select a file to see its properties.');
      await readyForPicker();
      const picker = vscode.window.createQuickPick<Line>();
      const values = new Map<string, string>();
      const location = await context.workspace.locationOf(target);
      const draw = async (): Promise<void> => {
        const active = picker.activeItems[0]?.label.replace(/^\$\(.*?\) /, '');
        const facts =
          location === undefined ? [] : properties.all.map(({ id, label }) => fact(label, values.get(id) ?? '…'));
        picker.items = [...facts, ...(await attributeLines(context, location)), ...(await markLines(context, target))];
        picker.activeItems = picker.items
          .filter(({ label }) => active !== undefined && label.endsWith(active))
          .slice(0, 1);
      };
      picker.title = `Properties of '${nameOf(target)}'`;
      picker.placeholder = 'Pick a value to copy it, or a box to switch it';
      picker.keepScrollPosition = true;
      picker.onDidAccept(() => void picker.selectedItems[0]?.act?.().then(draw).then(fetchValues).catch(showError));
      const fetchValues = (): void => {
        for (const { id } of location === undefined ? [] : properties.all) {
          properties
            .textOf(present(location), id)
            .catch(messageOf)
            .then(async (text = 'none') => {
              if (values.get(id) === text) return;
              values.set(id, text);
              await draw();
            })
            .catch(showError);
        }
      };
      // Git learns of a change seconds after it.
      const listener = context.workspace.git.onDidChange(fetchValues);
      picker.onDidHide(() => disposeAll([listener, picker]));
      await draw();
      picker.show();
      fetchValues();
    },

    async chooseProperty() {
      const settings = vscode.workspace.getConfiguration('refold');
      const items = [{ id: '', label: 'Nothing' }, ...properties.all].map(({ id, label }) => ({
        id,
        label,
        description: id === settings.get('shownProperty') ? `${id} (current)` : id,
      }));
      const picked = await pickOne(items, { title: 'Show Beside Each File' });
      if (picked) await settings.update('shownProperty', picked.id || undefined, vscode.ConfigurationTarget.Global);
    },
  };
}

function fact(label: string, description: string): Line {
  return { label, description, act: async () => vscode.env.clipboard.writeText(description) };
}

function box(label: string, on: boolean, act: () => Promise<unknown>, description?: string): Line {
  return { label: `$(${on ? 'pass-filled' : 'circle-large-outline'}) ${label}`, description, act };
}

async function attributeLines({ workspace: { disk } }: CommandContext, location: string | undefined): Promise<Line[]> {
  const attributes = location === undefined ? undefined : await readAttributes(disk, location).catch(() => undefined);
  if (!attributes || location === undefined) return [];
  const { readOnly, executable, symlinkTarget } = attributes;
  const setTime = async (): Promise<void> => {
    const validateInput = (text: string): string | undefined =>
      text === 'now' || parseDate(text) !== undefined ? undefined : `Type "now", or ${dateHint}.`;
    const text = await askText({
      title: 'Modification Time',
      value: 'now',
      validateInput,
    });
    if (text) await writeAttributes(disk, location, { modified: parseDate(text) ?? Date.now() });
  };
  const isFile = (await disk.stat(location).catch(() => undefined))?.type === 'file';
  return [
    ...(symlinkTarget === undefined ? [] : [fact('Symbolic link to', symlinkTarget)]),
    { label: 'On disk', kind: vscode.QuickPickItemKind.Separator },
    box('Read-only', readOnly, () => writeAttributes(disk, location, { readOnly: !readOnly })),
    ...(isFile
      ? [box('Executable', executable, () => writeAttributes(disk, location, { executable: !executable }))]
      : []),
    { label: '$(calendar) Set Modification Time…', act: setTime },
  ];
}

async function markLines({ workspace }: CommandContext, uri: vscode.Uri): Promise<Line[]> {
  if (!isRefoldUri(uri)) return [];
  const found = await workspace.get(uri);
  const marks = found.parent.marksOf(found.member);
  return [
    { label: 'Marks', kind: vscode.QuickPickItemKind.Separator },
    ...markLabels.map(([mark, label, description]) =>
      box(
        label,
        marks.includes(mark),
        () => found.project.edit(found.path, setMark(found, mark, !marks.includes(mark))),
        description,
      ),
    ),
  ];
}
