import { partsEditing } from '../changes/draft/content';
import type { Draft, EditedFile } from '../changes/draft/draft';
import { contentStamp } from '../changes/draft/items';
import type { PlannedPart } from '../changes/draft/plannedPart';
import type { Part } from '../changes/parts';
import type { Problem } from '../changes/problems';
import { entangledPairs, groupsOf } from '../edits/groups';
import type { PreparedStep } from '../edits/revision';
import type { Paths } from '../storage/paths';
import { refuse } from '../storage/errors';
import { atOnce, forEachPaced, paced, pacer } from '../util/async';
import { byCodeUnits, getOrCreate, joined, present } from '../util/collections';
import { Followers, type Phrasing } from './followers';
import { kindsOf, type Kind } from './kinds';
import { TextItem, type TickedPart } from './textItem';
import { Ticks } from './ticks';

/** What a refactoring hands to the preview. */
export interface Refactoring {
  readonly name: string;
  readonly draft: Draft;
  /** Lists the edited files by their paths, after all else, where the order of the edits means nothing. */
  readonly byPath?: boolean;
  /** The categories of its edits, in order, if the list is always to be grouped by them. */
  readonly headings?: readonly string[];
  /** For the text parts whose groups follow the ticks of other parts. Each is the only edit of its file. */
  readonly phrasings?: ReadonlyMap<PlannedPart, readonly Phrasing[]>;
  /** Set for a search: its edits change nothing, and only mark the matches. */
  readonly matchesOnly?: boolean;
  /** Set for a search that has ended at its limit. */
  readonly cutShort?: boolean;
  /** For a change that has been done, which is only looked at: it stands in for what the draft would have. */
  readonly past?: { readonly parts: readonly PlannedPart[]; readonly edited: readonly EditedFile[] };
  /** Set if its files were read for the refactoring before it, and have been watched since. */
  readonly readEarlier?: boolean;
  /** What it passed over, each with the reason. */
  readonly skipped?: readonly string[];
  /** Stands beside their number. */
  readonly skippedInShort?: string;
  /** What the user should know before applying it. */
  readonly notes?: readonly string[];
}

/** A part that is no edit of text, or one that could not be worked out. */
export interface PartItem {
  readonly kind: 'part';
  readonly planned: PlannedPart;
  readonly location: string;
  readonly ticks: readonly [number];
  problem: Problem | undefined;
}

export type Item = TextItem | PartItem;

/** Items that may look different now, each with those of its groups that may. */
export type Changed = ReadonlyMap<Item, readonly number[]>;

/** From this many edits on, a file is worked out with pauses before it is shown. */
export const manyEdits = 1000;

/** A change under review. The change itself stays as it was given; the ticks live here, beside it. */
export class Proposal {
  readonly items: Item[] = [];
  /** The items that have a problem, ticked or not. */
  readonly troubled = new Set<Item>();
  private readonly ticks = new Ticks();
  private readonly ticksOfParts = new Map<PlannedPart, readonly number[]>();
  /** By tick. The edits of a file that is then copied show in both. */
  private readonly itemsOfTicks: (readonly Item[] | undefined)[] = [];
  /** The edited files whose place depends on a part. */
  private readonly passengers = new Map<PlannedPart, TextItem[]>();
  private readonly isPartOn = (part: PlannedPart): boolean =>
    present(this.ticksOfParts.get(part)).every((tick) => this.isOn(tick));
  private readonly followers = new Followers((index) => this.isPartOn(present(this.refactoring.draft.parts[index])));

  /** Made anew whenever an edit gets another text. */
  private folded: { kinds?: readonly Kind[]; coming?: Promise<readonly Kind[]> } = {};

  private constructor(readonly refactoring: Refactoring) {}

  static async create(refactoring: Refactoring): Promise<Proposal> {
    const proposal = new Proposal(refactoring);
    const { draft, past } = refactoring;
    const { parts, edited } = past ?? { parts: draft.parts, edited: (await draft.check()).edited };
    const placed = [...(await proposal.textItems(edited)), ...(await proposal.partItems(parts))];
    await forEachPaced(parts, (planned) => proposal.link(planned));
    const inOrder = ([a, one]: [number, Item], [b, other]: [number, Item]): number =>
      refactoring.byPath && (one.kind === 'text' || other.kind === 'text')
        ? byCodeUnits(one.kind, other.kind) || byCodeUnits(one.location, other.location)
        : a - b;
    await forEachPaced(placed.sort(inOrder), ([, item]) => proposal.list(item));
    return proposal;
  }

  /** Whether there is nothing to tick, reword or apply. */
  get isReadOnly(): boolean {
    return this.refactoring.matchesOnly === true || this.refactoring.past !== undefined;
  }

  get editedFiles(): TextItem[] {
    return this.items.filter((item) => item.kind === 'text');
  }

  isOn(tick: number): boolean {
    return this.ticks.isOn(tick);
  }

  /** How many of an item's ticks will be applied. */
  activeCount(item: Item): number {
    return item.kind === 'text' ? item.activeCount : Number(this.isOn(item.ticks[0]));
  }

  /** Whether it has anything to tick, as the other items are ticked now. */
  isNeeded(item: Item): boolean {
    return item.kind === 'part' || item.size > 0;
  }

  /** Whether its edits only follow from other parts. */
  isFollower(item: Item): boolean {
    return this.phrasingsOf(item) !== undefined;
  }

  owns(item: Item, tick: number): boolean {
    return this.itemsOfTicks[tick]?.includes(item) === true;
  }

  /** Also switches what depends on them. */
  setTicks(ticks: Iterable<number>, on: boolean): Changed {
    const switched = new Map<Item, number[]>();
    for (const tick of this.ticks.set(ticks, on)) {
      for (const item of this.itemsOfTicks[tick] ?? [])
        getOrCreate(switched, item, () => []).push(item.kind === 'text' ? item.groupOf(tick) : 0);
    }
    const parts = [...switched.keys()].flatMap((item) => (item.kind === 'part' ? item.planned : []));
    const reworded = this.followers.follow(parts);
    if (reworded.length > 0) this.folded = {};
    // An edit that goes out of sight with its move is to come back with it, as it was first offered.
    for (const [item, groups] of switched) {
      if (item.kind === 'part') continue;
      for (const group of groups.filter((each) => item.isIdle(each)))
        this.ticks.set([present(item.ticks[group])], present(item.groups[group]).enabled);
    }
    for (const { item, group } of reworded) getOrCreate(switched, item, () => []).push(group);
    const changed = new Map<Item, readonly number[]>();
    for (const [item, groups] of switched) changed.set(item, item.kind === 'text' ? item.switched(groups) : []);
    for (const item of new Set(parts.flatMap((part) => this.passengers.get(part) ?? [])))
      changed.set(item, item.relocate(this.isPartOn).concat(changed.get(item) ?? []));
    return changed;
  }

  /** Undefined gives the edit its own text back. Throws, with the cause, for one that cannot have another. */
  reword(item: TextItem, group: number, text: string | undefined): Changed {
    const obstacle = item.whyNotReworded(group);
    if (obstacle) refuse(`This edit cannot be reworded. ${obstacle} Untick it, or edit the file after Apply.`);
    if (text?.isWellFormed() === false) refuse('The new text has half of a surrogate pair. Give whole characters.');
    item.reword(group, text);
    this.folded = {};
    return new Map([[item, item.switched([group])]]);
  }

  /** The same list for as long as the edits are the same. */
  async kinds(): Promise<readonly Kind[]> {
    const { folded } = this;
    const kinds = folded.kinds ?? (await (folded.coming ??= paced(kindsOf(this.editedFiles))));
    return folded === this.folded ? (folded.kinds ??= kinds) : this.kinds();
  }

  /** `kinds`, for a caller that cannot wait. */
  kindsNow(): readonly Kind[] {
    return (this.folded.kinds ??= atOnce(kindsOf(this.editedFiles)));
  }

  setProblems(found: ReadonlyMap<Item, Problem | undefined>): Changed {
    const changed = new Map<Item, readonly number[]>();
    for (const [item, problem] of found) {
      if (item.problem?.message !== problem?.message) changed.set(item, []);
      item.problem = problem;
      if (problem) this.troubled.add(item);
      else this.troubled.delete(item);
    }
    return changed;
  }

  /**
   * The change as it is ticked, tied to all that was shown, and for each of its parts the item that it is from. The
   * edits come last, each file's as one part, at the place that it is listed under.
   */
  async ticked(wanted: (item: Item) => boolean = () => true): Promise<{ parts: Part[]; owners: Item[] }> {
    const active = this.items.filter((item) => this.activeCount(item) > 0 && wanted(item));
    const owners = active.filter(({ kind }) => kind === 'part').concat(active.filter(({ kind }) => kind === 'text'));
    const parts: Part[] = [];
    await forEachPaced(
      owners,
      (item) => parts.push(item.kind === 'text' ? item.toPart(item.location) : asShown(item.planned)),
      1,
    );
    return { parts, owners };
  }

  private async textItems(files: readonly EditedFile[]): Promise<[index: number, Item][]> {
    const shared = new Map<PlannedPart, TickedPart>();
    const placed: [number, Item][] = [];
    for (const file of files) {
      const steps = file.text.revision.steps;
      const sources: TickedPart[] = [];
      let next = 0;
      await forEachPaced(partsEditing(file.text), ({ planned, stepCount }) => {
        const own = steps.slice(next, (next += stepCount));
        sources.push(getOrCreate(shared, planned, () => this.tickSteps(planned, own)));
      });
      if (pacer.due) await pacer.rest();
      const item = new TextItem(file, sources, this.ticks);
      if (item.ticks.length === 0) continue;
      if (item.ticks.length >= manyEdits) await item.prepare();
      item.problem = file.problem;
      for (const part of file.placedBy) getOrCreate(this.passengers, part, () => []).push(item);
      placed.push([Math.max(present(sources.at(-1)).planned.index, (file.madeBy?.index ?? 0) + 0.5), item]);
    }
    return placed;
  }

  private tickSteps(planned: PlannedPart, prepared: readonly PreparedStep[]): TickedPart {
    const steps = prepared.map(groupsOf);
    const ticks = joined(steps, (groups) => {
      const own = groups.map(({ enabled }) => this.ticks.add(enabled));
      for (const [a, b] of entangledPairs(groups)) this.ticks.require([present(own[a])], [present(own[b])], true);
      return own;
    });
    this.ticksOfParts.set(planned, ticks);
    return { planned, steps, ticks };
  }

  /** An edit of a file that a later part deletes or writes over has no effect, and so no item. */
  private async partItems(parts: readonly PlannedPart[]): Promise<[index: number, Item][]> {
    const placed: [number, Item][] = [];
    await forEachPaced(parts, (planned) => {
      const { part, location, problem } = planned;
      if (part.kind === 'text' && !problem) return;
      const item: PartItem = { kind: 'part', planned, location, ticks: [this.ticks.add()], problem };
      this.ticksOfParts.set(planned, item.ticks);
      placed.push([planned.index, item]);
    });
    return placed;
  }

  private link(planned: PlannedPart): void {
    const own = this.ticksOfParts.get(planned);
    const needs = new Set(own && planned.needs);
    for (const needed of needs) {
      const ticks = this.ticksOfParts.get(needed);
      if (ticks)
        this.ticks.require(
          present(own),
          ticks,
          belongTogether(this.refactoring.draft.world.disk.paths, needed, planned),
        );
      else for (const further of needed.needs) needs.add(further);
    }
  }

  private phrasingsOf(item: Item): readonly Phrasing[] | undefined {
    return item.kind === 'text' ? this.refactoring.phrasings?.get(present(item.sources[0]).planned) : undefined;
  }

  private list(item: Item): void {
    const alone = [item];
    const phrasings = this.phrasingsOf(item);
    if (phrasings && item.kind === 'text') this.followers.add(item, phrasings);
    this.items.push(item);
    if (item.problem) this.troubled.add(item);
    for (const tick of item.ticks) this.itemsOfTicks[tick] = this.itemsOfTicks[tick]?.concat(item) ?? alone;
  }
}

/** A part that refuses to destroy anything but what the preview showed, and to make an edit that it could not show. */
export function asShown({ part, location, items, problem }: PlannedPart): Part {
  if (part.kind === 'text')
    return { kind: 'refused', location, reason: present(problem).message, problem: problem?.kind };
  return part.kind === 'delete' || part.kind === 'write' ? { ...part, stamp: contentStamp(items ?? []) } : part;
}

/** A delete that makes room, and a move to a name that is only passed through, are of no use alone. */
function belongTogether(paths: Paths, earlier: PlannedPart, later: PlannedPart): boolean {
  const { kind } = later.part;
  if (earlier.part.kind === 'delete') {
    const made = kind === 'create' || kind === 'link' ? later.location : later.destination;
    return made !== undefined && paths.contains(earlier.location, made);
  }
  return earlier.part.kind === 'move' && kind === 'move' && earlier.destination === later.location;
}
