import * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import type { FileEffect } from '../../core/changes/draft/effects';
import { assertOk } from '../../core/changes/problems';
import { writePatch } from '../../core/patches/patchWriter';
import type { Proposal } from '../../core/preview/proposal';
import { refuse } from '../../core/storage/errors';
import { exists } from '../../core/storage/lookups';
import { forEachPaced } from '../../core/util/async';
import { present } from '../../core/util/collections';
import { counted } from '../../core/util/words';
import type { ChangeService } from '../changes/changeService';

export async function tickedEffects(changes: ChangeService, proposal: Proposal): Promise<FileEffect[]> {
  const draft = await Draft.open(changes);
  await draft.addAll((await proposal.ticked()).parts);
  const { problems } = await draft.plan();
  if (problems.length > 0) assertOk({ ok: false, problems });
  return draft.effects();
}

/** Its paths start at the repository's root, else at the workspace folder, else at the folder that holds all files. */
export async function copyAsPatch(changes: ChangeService, effects: readonly FileEffect[]): Promise<void> {
  const { disk } = changes;
  const { paths } = disk;
  const folders = new Set(
    effects.flatMap(({ before, after }) =>
      [before, after].flatMap((state) => (state ? paths.parent(state.location) : [])),
    ),
  );
  const [first = refuse('What is ticked changes no file, so there is no patch to copy.')] = folders;
  let common = [first, ...paths.ancestors(first)];
  await forEachPaced(
    folders,
    (folder) =>
      (common = common.slice(
        Math.max(
          common.findIndex((each) => paths.exact.contains(each, folder)),
          0,
        ),
      )),
  );
  const repositories = await Promise.all(
    common.map((folder) => exists(disk, paths.child(folder, '.git')).catch(() => false)),
  );
  const isWorkspaceFolder = (folder: string): boolean =>
    vscode.workspace.workspaceFolders?.some(
      ({ uri }) => uri.toString() === changes.editors.documents.uriOf(folder).toString(),
    ) === true;
  const root = common[repositories.indexOf(true)] ?? common.find(isWorkspaceFolder) ?? present(common[0]);
  const patch = await writePatch(paths, effects, root);
  await vscode.env.clipboard.writeText(patch);
  void vscode.window.showInformationMessage(
    `Copied a patch of ${counted(patch.match(/^diff --git /gm)?.length ?? 0, 'file')}, for git apply in ${root}.`,
  );
}
