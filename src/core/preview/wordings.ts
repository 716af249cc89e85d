import { surroundingsOf } from '../edits/lines';
import { forEachPaced } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import type { Proposal } from './proposal';
import type { TextItem } from './textItem';

/** A text that the user has given an edit. Plain data, under an id that holds across a recompute. */
export interface Reworded {
  readonly file: string;
  /** What the edit replaces, and what stands around that on its line. */
  readonly place: string;
  /** Which of how many edits at such a place it is. */
  readonly index: number;
  readonly count: number;
  readonly text: string;
}

export async function wordingsOf(proposal: Proposal): Promise<Reworded[]> {
  const wordings: Reworded[] = [];
  for (const item of proposal.editedFiles.filter(({ reworded }) => reworded.length > 0)) {
    for (const [place, groups] of await byPlace(item)) {
      for (const [index, group] of groups.entries()) {
        if (!item.isReworded(group)) continue;
        const { text } = present(item.editsOf(group).edits[0]);
        wordings.push({ file: item.lastingName, place, index, count: groups.length, text });
      }
    }
  }
  return wordings;
}

/** Gives those whose edit cannot be told any more. Call before the proposal is shown. */
export async function restoreWordings(proposal: Proposal, wordings: readonly Reworded[]): Promise<Reworded[]> {
  const lost = new Set(wordings);
  const byFile = new Map<string, Reworded[]>();
  for (const wording of wordings) getOrCreate(byFile, wording.file, () => []).push(wording);
  for (const item of lost.size > 0 ? proposal.editedFiles.filter((each) => byFile.has(each.lastingName)) : []) {
    const places = await byPlace(item);
    for (const wording of present(byFile.get(item.lastingName))) {
      const groups = places.get(wording.place);
      const group = groups?.length === wording.count ? groups[wording.index] : undefined;
      if (group === undefined || item.whyNotReworded(group) !== undefined) continue;
      proposal.reword(item, group, wording.text);
      lost.delete(wording);
    }
  }
  return [...lost];
}

async function byPlace(item: TextItem): Promise<Map<string, number[]>> {
  const groups = new Map<string, number[]>();
  await forEachPaced(item.groups.keys(), (group) => {
    const { text, edits } = item.editsOf(group);
    const place = edits.map(({ start, end }) => [text.slice(start, end), ...surroundingsOf(text, [start, end])]);
    getOrCreate(groups, JSON.stringify(place), () => []).push(group);
  });
  return groups;
}
