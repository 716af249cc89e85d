import { surroundingsOf } from '../edits/lines';
import { forEachPaced } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import type { Item, Proposal } from './proposal';

/**
 * The ticks of a review under ids that hold across a recompute: by file or operation, then by what the edit does and
 * what stands around it on its line, then in their order. It has only the files in which something was switched or is off.
 */
export type Choices = ReadonlyMap<string, ReadonlyMap<string, readonly boolean[]>>;

export async function choicesOf(proposal: Proposal): Promise<Choices> {
  const choices = new Map<string, Map<string, boolean[]>>();
  const isUntouched = (item: Item): boolean =>
    item.ticks.every((tick) => proposal.isOn(tick)) &&
    (item.kind === 'part' || item.groups.every(({ enabled }) => enabled));
  for (const [subject, items] of bySubject(proposal)) {
    if (items.every(isUntouched)) continue;
    const ticks = [...(await ticksByDeed(items))];
    choices.set(subject, new Map(ticks.map(([deed, own]) => [deed, own.map((tick) => proposal.isOn(tick))])));
  }
  return choices;
}

/**
 * Sets the ticks as they were. What was unticked is never ticked again: where it cannot be told any more, all that it
 * might be is unticked. Gives the files in which that happened.
 */
export async function restoreChoices(proposal: Proposal, choices: Choices): Promise<string[]> {
  const [on, off]: [number[], number[]] = [[], []];
  const doubtful: string[] = [];
  for (const [subject, items] of bySubject(proposal)) {
    const chosen = choices.get(subject);
    // A file that was unticked as a whole need not be unticked again because its edits can no longer be made.
    for (const { kind, location, ticks, problem } of chosen ? [] : items) {
      const edits = kind === 'part' && problem ? choices.get(JSON.stringify(['edits', location])) : undefined;
      if (edits && isAllOff(edits)) off.push(...ticks);
    }
    if (!chosen) continue;
    const now = await ticksByDeed(items);
    const hasLostOne = [...chosen].some(
      ([deed, states]) => states.includes(false) && (now.get(deed)?.length ?? 0) < states.length,
    );
    const wasAllOff = isAllOff(chosen);
    let doubts = false;
    for (const [deed, ticks] of now) {
      const states = chosen.get(deed);
      if (states?.length === ticks.length) {
        ticks.forEach((tick, index) => (states[index] ? on : off).push(tick));
      } else if (wasAllOff || hasLostOne || states?.includes(false)) {
        for (const tick of ticks) off.push(tick);
        doubts ||= !wasAllOff;
      }
    }
    if (doubts) doubtful.push(present(items[0]).location);
  }
  proposal.setTicks(on, true);
  proposal.setTicks(off, false);
  return doubtful;
}

export function subjectsOf(proposal: Proposal): Set<string> {
  return new Set(bySubject(proposal).keys());
}

function isAllOff(deeds: ReadonlyMap<string, readonly boolean[]>): boolean {
  return [...deeds.values()].every((states) => !states.includes(true));
}

function bySubject({ items }: Proposal): Map<string, Item[]> {
  const found = new Map<string, Item[]>();
  for (const item of items) {
    const subject =
      item.kind === 'text'
        ? ['edits', item.lastingName]
        : [item.planned.part.kind, item.location, item.planned.destination];
    getOrCreate(found, JSON.stringify(subject), () => []).push(item);
  }
  return found;
}

async function ticksByDeed(items: readonly Item[]): Promise<Map<string, number[]>> {
  const found = new Map<string, number[]>();
  for (const item of items) {
    await forEachPaced(item.ticks.entries(), ([group, tick]) => {
      getOrCreate(found, JSON.stringify(deedOf(item, group)), () => []).push(tick);
    });
  }
  return found;
}

function deedOf(item: Item, group: number): unknown {
  if (item.kind === 'part') return item.planned.part.kind === 'refused' ? (item.planned.part.lines ?? null) : null;
  const knot = item.knots.knotOf(group);
  const { name, category } = present(item.groups[group]);
  const [stretch] = knot.stretchesOf(group);
  return [name, category, knot.firstEditOf(group), stretch && surroundingsOf(item.textBefore, stretch)];
}
