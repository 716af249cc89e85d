import { messageOf } from '../storage/errors';
import { forEachPaced } from '../util/async';
import type { Member } from './tree/member';
import { targetProblemOf, type ShownFolder } from './tree/shownFolder';

export interface Walk {
  file(member: Member, parent: ShownFolder): void;
  problem?(message: string, folder: ShownFolder): void;
  readonly signal?: AbortSignal;
}

/** Visits every file that a folder shows, at any depth. A part that cannot be read is reported and passed over. */
export async function walkFiles(start: ShownFolder, walk: Walk): Promise<void> {
  const folders = [start];
  for (const folder of folders) {
    if (walk.signal?.aborted) return;
    const members = await folder.members().catch((error: unknown): Member[] => {
      if (folder.problems.length === 0) walk.problem?.(messageOf(error), folder);
      return [];
    });
    for (const problem of folder.problems) walk.problem?.(problem, folder);
    await forEachPaced(members, (member) => {
      if (member.type === 'folder') return folders.push(folder.open(member));
      const entry = member.kind === 'entry' ? folder.entryNamed(member.name) : undefined;
      const problem = entry && targetProblemOf(entry);
      if (problem) walk.problem?.(problem, folder);
      else walk.file(member, folder);
    });
  }
}
