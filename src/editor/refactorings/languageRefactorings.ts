import * as vscode from 'vscode';
import type { Refactoring } from '../../core/preview/proposal';
import { messageOf, refuse } from '../../core/storage/errors';
import type { Workspace } from '../folders/workspace';
import { askText, pickOne } from '../platform/pickers';
import { nameOf } from '../platform/uris';
import { partsOrigin } from '../review/partsOrigin';
import type { Previews } from '../review/previews';
import type { Recipe } from '../review/recipe';
import { draftOfWorkspaceEdit } from './workspaceEdits';

const { executeCommand } = vscode.commands;

/** Rename Symbol and Refactor, on whatever the language's own providers give. */
export function registerLanguageRefactorings(workspace: Workspace, previews: Previews): vscode.Disposable[] {
  /** Where the edit cannot be previewed whole, says so and offers the command that VS Code has for it. */
  const preview = async (
    name: string,
    editor: vscode.TextEditor,
    editNow: () => Promise<vscode.WorkspaceEdit | undefined>,
    ownFlow: string,
    recipe: Recipe = {},
  ): Promise<void> => {
    const { document, selection } = editor;
    const anchor = textAround(editor);
    const propose = async (edit: vscode.WorkspaceEdit | undefined): Promise<Refactoring> => ({
      name,
      draft: await draftOfWorkspaceEdit(
        workspace,
        edit ?? refuse('It runs a command, whose effect is not known beforehand.'),
      ),
    });
    const edit = await undisturbed(editNow);
    const first = await propose(edit).catch((error: unknown) => {
      const offer = vscode.window.showWarningMessage(
        `'${name}' cannot be previewed, and nothing was changed. ${messageOf(error)}`,
        "Use VS Code's Own",
      );
      void offer.then(
        (answer) =>
          answer && vscode.window.showTextDocument(document, { selection }).then(() => executeCommand(ownFlow)),
      );
    });
    const recompute = async (): Promise<Refactoring> => {
      const current = await vscode.workspace.openTextDocument(document.uri);
      if (textAround({ document: current, selection }) !== anchor)
        refuse('The place that this refactoring started from has changed. Discard it, and start it again there.');
      return propose(await undisturbed(editNow));
    };
    if (first) await previews.show(name, () => Promise.resolve(first), { ...recipe, recompute: () => recompute });
  };

  return [
    vscode.commands.registerCommand('refold.renameSymbol', async (given?: { newName?: unknown }) => {
      const editor = activeEditor('rename');
      const [{ uri }, position] = [editor.document, editor.selection.active];
      const prepared = await executeCommand<{ placeholder: string } | undefined>('vscode.prepareRename', uri, position);
      const oldName =
        prepared?.placeholder ||
        refuse('Nothing can be renamed here. Put the cursor on a symbol, in a language that can rename.');
      const newName =
        typeof given?.newName === 'string'
          ? given.newName
          : await askText({
              title: `Rename '${oldName}' with Preview`,
              value: oldName,
            });
      if (!newName) return;
      const editNow = async (): Promise<vscode.WorkspaceEdit> =>
        (await executeCommand<vscode.WorkspaceEdit | undefined>(
          'vscode.executeDocumentRenameProvider',
          uri,
          position,
          newName,
        )) ?? refuse(`'${oldName}' cannot be renamed here.`);
      await preview(`Rename ${oldName} to ${newName}`, editor, editNow, 'editor.action.rename');
    }),

    vscode.commands.registerCommand('refold.refactor', async (given?: { title?: unknown }) => {
      const editor = activeEditor('refactor');
      const offered = await codeActions(editor, undefined, 0);
      const picked =
        typeof given?.title === 'string'
          ? offered.find(({ title }) => title === given.title)
          : await pickAction(offered);
      if (!picked && typeof given?.title === 'string') {
        refuse(
          `There is no code action '${given.title}' here. There are: ${offered.map(({ title }) => `'${title}'`).join(', ') || 'none'}.`,
        );
      }
      if (!picked) return;
      const { document, selection } = editor;
      let action = picked;
      const editNow = async (): Promise<vscode.WorkspaceEdit | undefined> => {
        // Resolving is slow and can only be asked for from the start of the list, so the list is narrowed by kind.
        const ofKind = await codeActions({ document, selection }, picked.kind, 1000);
        action =
          ofKind.find(({ title }) => title === picked.title) ?? refuse(`'${picked.title}' is no longer offered here.`);
        return action.edit;
      };
      const afterApply = async (): Promise<void> => {
        const { command } = action;
        if (command?.command.startsWith('editor.')) await vscode.window.showTextDocument(document);
        if (command) await executeCommand(command.command, ...((command.arguments ?? []) as unknown[]));
      };
      await preview(
        picked.title,
        editor,
        editNow,
        picked.kind?.value.startsWith('refactor') ? 'editor.action.refactor' : 'editor.action.quickFix',
        {
          afterApply,
          origin: partsOrigin(action.command && `Its follow-up command, '${action.command.title}', will not run.`),
        },
      );
    }),
  ];
}

/** An edit says only where it goes, so one whose documents changed while it was worked out may mean other places. */
async function undisturbed(
  editNow: () => Promise<vscode.WorkspaceEdit | undefined>,
): Promise<vscode.WorkspaceEdit | undefined> {
  const versions = new Map(vscode.workspace.textDocuments.map((document) => [document, document.version]));
  const edit = await editNow();
  const [changed] = [...versions].find(([{ uri, version }, before]) => version !== before && edit?.has(uri)) ?? [];
  if (changed) refuse(`'${nameOf(changed.uri)}' changed while the refactoring was being worked out. Start it again.`);
  return edit;
}

type Place = Pick<vscode.TextEditor, 'document' | 'selection'>;

function activeEditor(verb: string): vscode.TextEditor {
  return vscode.window.activeTextEditor ?? refuse(`Open a file, and put the cursor on what you want to ${verb}.`);
}

function textAround({ document, selection }: Place): string {
  return document.getText(new vscode.Range(selection.start.line, 0, selection.end.line + 1, 0));
}

async function codeActions(
  { document, selection }: Place,
  kind: vscode.CodeActionKind | undefined,
  resolved: number,
): Promise<vscode.CodeAction[]> {
  const ask = (only?: string): Thenable<(vscode.CodeAction | vscode.Command)[]> =>
    executeCommand('vscode.executeCodeActionProvider', document.uri, selection, only, resolved);
  const all = await ask(kind?.value);
  // A bare command has its name where an action has its command.
  return all
    .map((each) =>
      typeof each.command === 'string'
        ? { title: each.title, command: each as vscode.Command }
        : (each as vscode.CodeAction),
    )
    .filter(({ disabled }: vscode.CodeAction) => !disabled);
}

async function pickAction(actions: readonly vscode.CodeAction[]): Promise<vscode.CodeAction | undefined> {
  if (actions.length === 0)
    refuse('No code action is offered here. Select an expression or a declaration, and try again.');
  const items = actions.map((action) => ({ label: action.title, description: action.kind?.value, action }));
  return (await pickOne(items, { title: 'Refactor with Preview' }))?.action;
}
