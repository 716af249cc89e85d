import { atOnce, eachOf, type Work } from '../util/async';
import { firstIndex, getOrCreate, present } from '../util/collections';
import type { EditNode } from './editTree';
import { arePlain, type Group } from './groups';
import type { Revision } from './revision';
import { actsOnText, outermostEdits, switchedOff } from './selection';
import type { Slices } from './slices';
import { placeAtoms, spotsOf, type Atom, type Spot } from './spots';
import { Steps, type Evaluation, type FirstEdit } from './steps';
import type { Edit, EditGroup } from './types';

export type Stretch = readonly [start: number, end: number];

/** Undefined for an edit that keeps its own text. */
export type Rewording = (edit: EditNode) => string | undefined;

/** Stands between two spots in a knot's own text, so that they do not touch there either. */
const separator = ' ';

/**
 * Groups whose switches bear on each other and on no others, so that a switch costs time for its knot only.
 * Law: the knots' results, put together, are what `Steps.evaluate` gives for the whole text.
 */
export class Knot {
  /** In the numbering of the whole text, rising. */
  readonly groups: number[] = [];
  readonly spots: Spot[] = [];
  private plain: boolean | undefined;
  /** Set for a knot that needs more than a look at each group's switch. */
  private alone: { steps: Steps; starts: number[] } | undefined;

  constructor(private readonly whole: Knots) {}

  /**
   * `replacements` refer to the whole original text.
   * @param reworded Other texts for edits of the knot's last step that neither move nor hold others.
   */
  evaluate(isOn: (group: number) => boolean, reworded?: Rewording): Omit<Evaluation, 'text'> {
    const { groups, spots } = this;
    if (this.isPlain) {
      const on = new Set(groups.filter(isOn).flatMap((group) => this.whole.groupAt(group).edits));
      const replacements = spots.flatMap(({ start, atoms }) =>
        atoms.flatMap(({ node, offset }) =>
          on.has(node)
            ? {
                start: start + offset,
                end: start + offset + node.end - node.start,
                text: reworded?.(node) ?? node.text,
              }
            : [],
        ),
      );
      return { replacements, blocked: nothingBlocked };
    }
    const isReworded = spots.some(({ atoms }) => atoms.some(({ node }) => reworded?.(node) !== undefined));
    const { steps, starts } = isReworded ? this.cutOut(reworded) : (this.alone ??= this.cutOut());
    const inWhole = (group: number): number => present(groups[group]);
    const { replacements, blocked } = steps.evaluate((group) => isOn(inWhole(group)));
    return {
      replacements: replacements.map(({ start, end, text }) => {
        const index = firstIndex(starts, (each) => each > start) - 1;
        const shift = present(spots[index]).start - present(starts[index]);
        return { start: start + shift, end: end + shift, text };
      }),
      blocked: new Map(
        [...blocked].map(([group, cause]) => [inWhole(group), cause === undefined ? cause : inWhole(cause)]),
      ),
    };
  }

  /** The stretches of the original text that a group reads or writes. */
  stretchesOf(group: number): Stretch[] {
    return this.whole
      .placesOf(group)
      .map(({ spot, atom: { node, offset } }) =>
        this.isPlain ? [spot.start + offset, spot.start + offset + node.end - node.start] : [spot.start, spot.end],
      );
  }

  firstEditOf(group: number): FirstEdit | undefined {
    if (!this.isPlain)
      return (this.alone ??= this.cutOut()).steps.firstEditOf(firstIndex(this.groups, (each) => each >= group));
    const [[edit], [stretch]] = [this.whole.groupAt(group).edits, this.stretchesOf(group)];
    return edit && stretch && { kind: edit.kind, old: this.whole.original.slice(...stretch), text: edit.text };
  }

  private get isPlain(): boolean {
    const { groups, whole } = this;
    return (this.plain ??=
      whole.stepOf(present(groups[0])) === whole.stepOf(present(groups.at(-1))) &&
      arePlain(groups.map((group) => whole.groupAt(group))));
  }

  /** The knot as steps of its own, on a text that holds nothing but its spots. */
  private cutOut(reworded?: Rewording): { steps: Steps; starts: number[] } {
    const { groups, spots, whole } = this;
    let length = 0;
    const starts = spots.map(
      ({ start, end }) => (length += end - start + separator.length) - (end - start) - separator.length,
    );
    const ids = new Map<EditNode, number>();
    const idOf = (node: EditNode): number => getOrCreate(ids, node, () => ids.size);
    const toEdit = (node: EditNode, shift: number): Edit =>
      ({
        kind: reworded?.(node) === undefined ? node.kind : 'replace',
        id: idOf(node),
        offset: node.start + shift,
        length: node.end - node.start,
        text: reworded?.(node) ?? node.text,
        pair: node.partner && Math.min(idOf(node), idOf(node.partner)),
        children: node.children.map((child) => toEdit(child, shift)),
      }) as Edit;

    const steps = new Map<number, { edit: Edit & { children: Edit[] }; groups: EditGroup[] }>();
    const stepAt = (index: number): { edit: { children: Edit[] }; groups: EditGroup[] } =>
      getOrCreate(steps, index, () => ({ edit: { kind: 'multi' as const, children: [] }, groups: [] }));
    for (const group of groups) {
      const { name, enabled, edits } = whole.groupAt(group);
      stepAt(whole.stepOf(group)).groups.push({
        name,
        enabled,
        edits: edits.flatMap((edit) => outermostEdits(edit)).map(idOf),
      });
    }
    atOnce(
      placeAtoms(
        spots,
        (_, index) => present(starts[index]),
        ({ node, step, offset }, spotStart) =>
          stepAt(step).edit.children.push(toEdit(node, spotStart + offset - node.start)),
      ),
    );
    const text = spots.map(({ start, end }) => whole.original.slice(start, end)).join(separator);
    return { steps: Steps.on(text, [...steps.values()]), starts };
  }
}

const nothingBlocked: ReadonlyMap<number, undefined> = new Map();

/** The groups of a text's steps, counted through all steps, and their knots. */
export class Knots {
  readonly all: Knot[] = [];
  readonly original: Slices;
  private readonly groups: Group[] = [];
  private readonly stepsOfGroups: number[] = [];
  private readonly knotsOfGroups: Knot[] = [];
  private readonly places = new Map<EditNode, { spot: Spot; atom: Atom }>();

  private constructor(revision: Revision) {
    this.original = revision.originalSlices;
  }

  /** @param groups Those of each step of the revision. */
  static *of(revision: Revision, groups: readonly (readonly Group[])[]): Work<Knots> {
    const knots = new Knots(revision);
    for (const [step, own] of groups.entries())
      yield* eachOf(own, (group) => (knots.groups.push(group), knots.stepsOfGroups.push(step)));
    const spots = yield* spotsOf(revision.steps);
    yield* eachOf(spots, (spot) => spot.atoms.forEach((atom) => knots.places.set(atom.node, { spot, atom })));
    yield* knots.tie(spots);
    return knots;
  }

  knotOf(group: number): Knot {
    return present(this.knotsOfGroups[group]);
  }

  groupAt(group: number): Group {
    return present(this.groups[group]);
  }

  stepOf(group: number): number {
    return present(this.stepsOfGroups[group]);
  }

  /** The atoms that a group switches wholly or in part, with the other ends of its moves and copies. */
  placesOf(group: number): { spot: Spot; atom: Atom }[] {
    const { edits } = this.groupAt(group);
    const placeOf = (node: EditNode): { spot: Spot; atom: Atom } =>
      this.places.get(node) ?? placeOf(present(node.parent));
    const [only] = edits;
    if (only && edits.length === 1 && only.children.length === 0 && !only.partner && actsOnText(only))
      return [placeOf(only)];
    return [...new Set([...switchedOff(edits)].filter(actsOnText).map(placeOf))];
  }

  /** Spots that share a group are of one knot. */
  private *tie(spots: readonly Spot[]): Work<void> {
    const leaders = new Map<Spot, Spot>();
    const leaderOf = (spot: Spot): Spot => {
      let leader = spot;
      for (let next = leaders.get(leader); next; next = leaders.get(leader)) leader = next;
      if (leader !== spot) leaders.set(spot, leader);
      return leader;
    };
    const firstSpots: (Spot | undefined)[] = [];
    yield* eachOf(this.groups, (_, group) => {
      const [first, ...others] = new Set(this.placesOf(group).map(({ spot }) => leaderOf(spot)));
      for (const other of others) leaders.set(other, present(first));
      firstSpots.push(first);
    });
    const byLeader = new Map<Spot, Knot>();
    const newKnot = (): Knot => present(this.all[this.all.push(new Knot(this)) - 1]);
    yield* eachOf(spots, (spot) => getOrCreate(byLeader, leaderOf(spot), newKnot).spots.push(spot));
    yield* eachOf(firstSpots, (spot, group) => {
      const knot = spot ? present(byLeader.get(leaderOf(spot))) : newKnot();
      knot.groups.push(group);
      this.knotsOfGroups.push(knot);
    });
  }
}
