import type * as vscode from 'vscode';
import { FloatingFile } from '../../core/folders/tree/flatNames';
import { flattenOnDisk } from '../../core/refactorings/flattenOnDisk';
import { refuse } from '../../core/storage/errors';
import type { Previews } from '../review/previews';
import { chosenResource, registerCommands, type CommandContext } from '../view/commands/context';
import { registerApplyPatch } from './applyPatchCommand';
import { registerLanguageRefactorings } from './languageRefactorings';
import { registerMoveFiles } from './moves/moveCommand';
import type { MovePreviews } from './moves/movePreviews';
import { RenameFiles } from './renameFiles';
import { registerSearch } from './search/searchCommands';

export function registerRefactorings(
  context: CommandContext,
  previews: Previews,
  moves: MovePreviews,
  memory: vscode.Memento,
): vscode.Disposable[] {
  const { workspace } = context;
  return [
    ...registerLanguageRefactorings(workspace, previews),
    ...registerSearch(context, previews, memory),
    registerApplyPatch(context, previews),
    registerMoveFiles(context, moves),
    new RenameFiles(context, moves),
    ...registerCommands(context, {
      async flattenOnDisk(_, targets) {
        const found = await chosenResource(context, targets, ({ folder }) => folder?.flattening !== undefined);
        if (!found) return;
        await moves.show('Flatten on Disk', async (draft, options) => {
          const { folder, members } = await found.project.tree.list(found.path);
          const flattening =
            folder.flattening ??
            refuse(`'${found.member.name}' is not flattened. Flatten it first, to see which files would move.`);
          return flattenOnDisk(
            draft,
            flattening,
            members.filter((member) => member instanceof FloatingFile),
            options,
          );
        });
      },
    }),
  ];
}
