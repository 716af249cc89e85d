import type { Item as TreeItem } from '../changes/operations';
import { contentStamp } from '../changes/draft/items';
import { locationOfPart, planChange, type PartFacts } from '../changes/draft/draft';
import type { TextSnapshot, World } from '../changes/text/snapshot';
import type { Part, Problem, TextPart } from '../changes/parts';
import { toEdit } from '../edits/replacements';
import { forEachPaced } from '../util/async';
import { getOrCreate, joined } from '../util/collections';
import { withOwnGroups } from './ownGroups';
import { TextItem, type TickedSteps } from './textItem';
import { Ticks } from './ticks';

/** What a refactoring hands to the preview. */
export interface Proposed {
  readonly name: string;
  readonly parts: readonly Part[];
  /** What it passed over, each with the reason. */
  readonly skipped?: readonly string[];
  /** Set if each part is a well-formed edit of another real file, with its `base`. They are then shown unplanned. */
  readonly simple?: boolean;
  /** Set if the parts are only the beginning of this change: something to look at, never to apply. */
  readonly whole?: Proposed;
}

/** More than fill a screen. */
const partsShownFirst = 20;

/** What to show while a long change is still being checked. */
export function beginningOf(whole: Proposed): Proposed {
  if (whole.simple || whole.parts.length < 10 * partsShownFirst) return whole;
  return { name: whole.name, parts: whole.parts.slice(0, partsShownFirst), whole };
}

/** A part that is no edit of text, or one that could not be worked out. */
export interface PartItem {
  readonly kind: 'part';
  readonly index: number;
  readonly part: Part;
  readonly location: string;
  readonly ticks: readonly [number];
  readonly folder: boolean;
  /** What it creates or deletes. */
  readonly content: readonly TreeItem[] | undefined;
  problem: Problem | undefined;
}

export type Item = TextItem | PartItem;

interface Text {
  readonly location: string;
  readonly origin: string | undefined;
  readonly base: TextSnapshot;
  readonly parts: readonly number[];
}

/** A change under review. The change itself stays as it was given; the ticks live here, beside it. */
export class Proposal {
  readonly items: Item[] = [];
  private readonly ticks = new Ticks();
  /** By tick. The edits of a file that is then copied show in both. */
  private itemsOfTicks: (readonly Item[] | undefined)[] = [];

  private constructor(readonly proposed: Proposed) {}

  static async create(world: World, proposed: Proposed, signal?: AbortSignal): Promise<Proposal> {
    const proposal = new Proposal(proposed);
    const { parts } = proposed;
    if (proposed.simple) {
      const texts = parts.flatMap((part, index) =>
        part.kind === 'text' && part.base
          ? { location: part.location, origin: part.location, base: part.base, parts: [index] }
          : [],
      );
      await proposal.build(texts, [], []);
    } else {
      const { texts, facts, problems } = await planChange(world, parts, signal);
      await proposal.build(
        texts.map(({ location, origin, plan }) => ({ location, origin, base: plan.base, parts: plan.parts })),
        facts,
        problems,
      );
    }
    return proposal;
  }

  isOn(tick: number): boolean {
    return this.ticks.isOn(tick);
  }

  /** The ticks of an item that will be applied. */
  activeTicks(item: Item): number[] {
    const blocked = item.kind === 'text' ? item.blockedTicks() : undefined;
    return item.ticks.filter((tick) => this.isOn(tick) && !blocked?.has(tick));
  }

  isActive(item: Item): boolean {
    return item.ticks.some((tick) => this.isOn(tick));
  }

  /** Also switches what depends on them. Returns the items that have changed. */
  setTicks(ticks: Iterable<number>, on: boolean): Set<Item> {
    const changed = new Set(this.ticks.set(ticks, on).flatMap((tick) => this.itemsOfTicks[tick] ?? []));
    for (const item of changed) if (item.kind === 'text') item.ticksChanged();
    return changed;
  }

  /**
   * Unticks what was unticked in an earlier working-out of the same change, where it is still the same. A file
   * that had unticked edits and has changed is unticked whole; those are counted in the result.
   */
  takeTicksFrom(previous: Proposal): number {
    let unticked = 0;
    const keyOf = (item: Item): string =>
      JSON.stringify([item.location, item.kind === 'part' && [item.part.kind, 'to' in item.part && item.part.to]]);
    const earlier = new Map(previous.items.map((item) => [keyOf(item), item]));
    for (const item of this.items) {
      const old = earlier.get(keyOf(item));
      const same =
        old?.ticks.length === item.ticks.length &&
        (item.kind === 'part' || (old.kind === 'text' && old.base.text === item.base.text));
      if (same)
        for (const [index, tick] of item.ticks.entries()) this.setTicks([tick], previous.isOn(old.ticks[index] ?? -1));
      if (same || !old || old.ticks.every((tick) => previous.isOn(tick))) continue;
      this.setTicks(item.ticks, false);
      if (previous.isActive(old)) unticked++;
    }
    return unticked;
  }

  /** The change as it is ticked, tied to the texts that were shown, and for each of its parts the item it is from. */
  async ticked(wanted = (item: Item): boolean => item.ticks.length > 0): Promise<{ parts: Part[]; owners: Item[] }> {
    const byIndex = new Map<number, [Part, Item]>();
    await forEachPaced(this.items, (item) => {
      if (!this.isActive(item) || !wanted(item)) return;
      if (item.kind === 'part') {
        const stamp = item.part.kind === 'delete' ? { stamp: contentStamp(item.content ?? []) } : {};
        return byIndex.set(item.index, [{ ...item.part, ...stamp }, item]);
      }
      let step = 0;
      for (const { part: index, steps } of item.sources) {
        const { location, saveMode } = this.proposed.parts[index] as TextPart;
        const applied = item.evaluation.perStep.slice(step, (step += steps.length));
        if (applied.every((replacements) => replacements.length === 0) || byIndex.has(index)) continue;
        const { base } = item;
        byIndex.set(index, [
          {
            kind: 'text',
            location,
            saveMode,
            base,
            steps: applied.map((replacements) => ({ edit: toEdit(replacements) })),
          },
          item,
        ]);
      }
    });
    const ordered = [...byIndex].sort(([a], [b]) => a - b).map(([, pair]) => pair);
    return { parts: ordered.map(([part]) => part), owners: ordered.map(([, item]) => item) };
  }

  private async build(
    texts: readonly Text[],
    facts: readonly PartFacts[],
    problems: readonly Problem[],
  ): Promise<void> {
    const { parts } = this.proposed;
    const problemOf = new Map(problems.map((problem) => [problem.part, problem]));
    const sources = new Map<number, TickedSteps>();
    const ticksOfParts = new Map<number, readonly number[]>();
    const placed: [index: number, Item][] = [];

    await forEachPaced(texts, ({ location, origin, base, parts: own }) => {
      const item = new TextItem(
        location,
        origin,
        base,
        own.map((index) => getOrCreate(sources, index, () => this.tickSteps(parts[index] as TextPart, index))),
        this.ticks,
      );
      item.problem = own.map((index) => problemOf.get(index)).find(Boolean);
      if (item.intricate)
        for (const [a, b] of item.steps.entangledGroups())
          this.ticks.require(item.ticks[a] ?? -1, item.ticks[b] ?? -1, true);
      for (const { part, ticks } of item.sources) ticksOfParts.set(part, ticks);
      if (item.ticks.length > 0) placed.push([own.at(-1) ?? 0, item]);
    });
    for (const [index, part] of parts.entries()) {
      // An edit of a file that a later part deletes has no effect to show.
      if (part.kind === 'text' && (sources.has(index) || !problemOf.has(index))) continue;
      const { folder = false, items: content } = facts[index] ?? {};
      const item: PartItem = {
        kind: 'part',
        index,
        part,
        location: locationOfPart(part),
        ticks: [this.ticks.add()],
        folder,
        content,
        problem: problemOf.get(index),
      };
      ticksOfParts.set(index, item.ticks);
      placed.push([index, item]);
    }
    for (const [index, { needs, dropsEdits = [] }] of facts.entries()) {
      // These edits show only in a copy of their file, so they must not reach the file itself.
      for (const tick of dropsEdits.flatMap((part) => ticksOfParts.get(part) ?? []))
        this.ticks.require(tick, ticksOfParts.get(index)?.[0] ?? -1);
      for (const needed of new Set(needs)) {
        const [tick] = ticksOfParts.get(needed) ?? [];
        for (const own of tick === undefined ? [] : (ticksOfParts.get(index) ?? []))
          this.ticks.require(own, tick ?? -1, belongTogether(parts[needed], parts[index]));
      }
    }
    this.itemsOfTicks = new Array<undefined>(this.ticks.count);
    for (const [, item] of placed.sort(([a], [b]) => a - b)) {
      this.items.push(item);
      const alone = [item];
      for (const tick of item.ticks) this.itemsOfTicks[tick] = this.itemsOfTicks[tick]?.concat(item) ?? alone;
    }
  }

  private tickSteps({ steps: authored }: TextPart, part: number): TickedSteps {
    const steps = authored.map(withOwnGroups);
    return {
      part,
      steps,
      ticks: joined(steps, ({ groups }) => groups.map(({ enabled }) => this.ticks.add(enabled !== false))),
      given: authored.map(({ groups }) => groups?.length ?? 0),
    };
  }
}

/** A delete that makes room, and a move to a name that is only passed through, are of no use alone. */
function belongTogether(earlier: Part | undefined, later: Part | undefined): boolean {
  if (earlier?.kind === 'delete') return later?.kind === 'create' || later?.kind === 'move' || later?.kind === 'copy';
  return earlier?.kind === 'move' && later?.kind === 'move' && earlier.to === later.from;
}
