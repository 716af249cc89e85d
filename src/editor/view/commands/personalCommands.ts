import * as vscode from 'vscode';
import { refuse } from '../../../core/storage/errors';
import type { Home, Project } from '../../folders/project';
import type { Found } from '../../folders/workspace';
import { eachChosen, type Command, type CommandContext } from './context';

const toldKey = 'toldOfFoldersFile';

export const personalCommands: Record<string, Command> = {
  keepForMe: (context, targets) => moveTo('personal', context, targets),
  shareEntry: (context, targets) => moveTo('shared', context, targets),
};

async function moveTo(home: Home, context: CommandContext, targets: vscode.Uri[]): Promise<void> {
  const fits = ({ project, path }: Found): boolean => path.length === 1 && project.homeOf(path) !== home;
  const whenNone = home === 'shared' ? 'No entry is kept for you only.' : 'The folders file has no entry.';
  for await (const found of eachChosen(context, targets, fits, { whenNone })) {
    if (found.path.length > 1)
      refuse(`'${found.member.name}' is kept with '${found.path[0]}'. Use this command on that entry.`);
    await found.project.moveHome(found.member.name, home);
  }
}

/** Says that an entry has put a file into the user's folder, the first time that this happens anywhere. */
export async function tellOfFoldersFile(memory: vscode.Memento, project: Project, name: string): Promise<void> {
  if (memory.get(toldKey)) return;
  await memory.update(toldKey, true);
  const [once, always] = ['Keep for Me Only', 'Always for Me Only'];
  const answer = await vscode.window.showInformationMessage(
    `Refold keeps '${name}' in .vscode/refold.json, so that your team can share it.`,
    once,
    always,
  );
  if (answer === always)
    await vscode.workspace
      .getConfiguration('refold')
      .update('newEntries', 'personal' satisfies Home, vscode.ConfigurationTarget.Global);
  if (answer && project.file.entries[name]) await project.moveHome(name, 'personal');
}
