import type * as vscode from 'vscode';
import { FloatingFile } from '../../core/folders/tree/floatingFile';
import { flattenOnDisk } from '../../core/refactorings/flattenOnDisk';
import { refuse } from '../../core/storage/errors';
import { filesThroughLens } from '../folders/lensedFolder';
import type { Previews } from '../review/previews';
import { chosenResource, registerCommands, scopesOf, type CommandContext } from '../view/commands/context';
import { registerApplyPatch } from './applyPatchCommand';
import { registerCleanUp } from './cleanUp/cleanUpCommand';
import { registerRefactoringHistory } from './historyCommand';
import { registerLanguageRefactorings } from './languageRefactorings';
import { registerMoveFiles } from './moves/moveCommand';
import type { MovePreviews } from './moves/movePreviews';
import { RenameFiles } from './renameFiles';
import type { QueryMemory } from './search/queryMemory';
import { registerSearch } from './search/searchCommands';

export function registerRefactorings(
  context: CommandContext,
  previews: Previews,
  moves: MovePreviews,
  queries: QueryMemory,
): vscode.Disposable[] {
  const { workspace } = context;
  return [
    ...registerLanguageRefactorings(workspace, previews),
    ...registerSearch(context, previews, queries),
    registerCleanUp(context, previews),
    registerApplyPatch(context, previews),
    registerMoveFiles(context, moves),
    registerRefactoringHistory(workspace.changes, previews),
    new RenameFiles(context, moves),
    ...registerCommands(
      context,
      {
        async flattenOnDisk(_, targets) {
          const found = await chosenResource(context, targets, ({ folder }) => folder?.flattening !== undefined);
          if (!found) return;
          await moves.show('Flatten on Disk', async (draft, options) => {
            const { folder, members } = await found.project.tree.list(found.path);
            const flattening =
              folder.flattening ??
              refuse(`'${found.member.name}' is not flattened. Flatten it first, to see which files would move.`);
            const chosen = await Promise.all(targets.map((uri) => filesThroughLens(workspace, uri)));
            const files = chosen[0] && new Set(chosen.flat());
            const all = members.filter((member) => member instanceof FloatingFile);
            return flattenOnDisk(draft, flattening, files ? all.filter((file) => files.has(file)) : all, options);
          });
        },
      },
      scopesOf,
    ),
  ];
}
