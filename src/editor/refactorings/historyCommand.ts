import * as vscode from 'vscode';
import type { PastChange } from '../../core/changes/journal/pastChanges';
import { pastEffects } from '../../core/changes/pastEffects';
import { pastRefactoring } from '../../core/refactorings/pastRefactoring';
import { mapBounded } from '../../core/util/async';
import { counted } from '../../core/util/words';
import { AppliedChange } from '../changes/appliedChange';
import type { ChangeService } from '../changes/changeService';
import { pickOne } from '../platform/pickers';
import type { Previews } from '../review/previews';

const timeFormat = new Intl.DateTimeFormat(vscode.env.language, { dateStyle: 'medium', timeStyle: 'short' });

export function registerRefactoringHistory(changes: ChangeService, previews: Previews): vscode.Disposable {
  return vscode.commands.registerCommand('refold.refactoringHistory', async () => {
    const all = await changes.engine.history();
    if (all.length === 0)
      return void vscode.window.showInformationMessage(
        'No refactoring has been applied in this workspace, or its history has been cleared.',
      );
    const items = mapBounded(all, async (past) => {
      const { name = 'A record that cannot be read', operations = [] } =
        (await changes.store.open(past.first).catch(() => undefined))?.header ?? {};
      const facts = [
        timeFormat.format(past.first.id),
        counted(operations.length, 'item'),
        ...(past.undone ? ['undone'] : []),
      ];
      // A name is the user's text, in which `$(x)` is no icon.
      return {
        label: `$(${past.undone ? 'discard' : 'pass'}) ${name.replaceAll('$(', '\\$(')}`,
        description: facts.join(' · '),
        past,
      };
    });
    const picked = await pickOne(items, {
      title: 'Refactoring History',
      placeHolder: 'Pick a change to review, copy or undo',
      matchOnDescription: true,
      // A preview's page takes the focus back as the palette closes.
      ignoreFocusOut: true,
    });
    if (picked) await review(changes, previews, picked.past);
  });
}

async function review(changes: ChangeService, previews: Previews, past: PastChange): Promise<void> {
  const record = await (await changes.store.open(past.first)).whole();
  const change = new AppliedChange(changes, past.first.id, past);
  const effects = (): ReturnType<typeof pastEffects> => pastEffects(changes.disk, record.operations, change.undone);
  let isShown = false;
  try {
    const recipe = { past: { change, time: timeFormat.format(past.first.id), effects } };
    isShown = (await previews.show(record.name, () => pastRefactoring(changes, record), recipe)) !== undefined;
  } finally {
    if (!isShown) change.dispose();
  }
}
