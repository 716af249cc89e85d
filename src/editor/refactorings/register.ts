import type * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import { FloatingFile } from '../../core/folders/tree/flatNames';
import type { Refactoring } from '../../core/preview/proposal';
import { flattenOnDisk } from '../../core/refactorings/flattenOnDisk';
import { refuse } from '../../core/storage/errors';
import type { Previews } from '../review/previews';
import { chosenResource, registerCommands, type CommandContext } from '../view/commands/context';
import { registerApplyPatch } from './applyPatchCommand';
import { registerLanguageRefactorings } from './languageRefactorings';
import { RenameFiles } from './renameFiles';
import { registerReplaceInFolder } from './replaceInFolder';
import { searchInFolder } from './searchInFolder';

export function registerRefactorings(context: CommandContext, previews: Previews): vscode.Disposable[] {
  const { workspace } = context;
  return [
    ...registerLanguageRefactorings(workspace, previews),
    registerReplaceInFolder(context, previews),
    registerApplyPatch(context, previews),
    new RenameFiles(context, previews),
    ...registerCommands(context, {
      searchInFolder,
      async flattenOnDisk(_, targets) {
        const found = await chosenResource(context, targets, ({ folder }) => folder?.flattening !== undefined);
        if (!found) return;
        const compute = async (): Promise<Refactoring> => {
          const { folder, members } = await found.project.tree.list(found.path);
          const flattening =
            folder.flattening ??
            refuse(`'${found.member.name}' is not flattened. Flatten it first, to see which files would move.`);
          return flattenOnDisk(
            await Draft.open(workspace.changes),
            flattening,
            members.filter((member) => member instanceof FloatingFile),
          );
        };
        await previews.show('Flatten on Disk', compute, { recompute: () => compute });
      },
    }),
  ];
}
