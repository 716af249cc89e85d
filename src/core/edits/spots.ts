import { eachOf, type Work } from '../util/async';
import { joinInPairs, present } from '../util/collections';
import { RunningSums } from '../util/runningSums';
import type { EditNode } from './editTree';
import { growthOf } from './replacements';
import type { PreparedStep } from './revision';
import { outermostEdits } from './selection';

/** An edit that acts on text, with all below it. */
export interface Atom {
  readonly node: EditNode;
  readonly step: number;
  /** With the groups as they were given. */
  growth: number;
  /** From the start of its spot, as the earlier steps leave that. */
  offset: number;
}

/** A stretch of the original text, with the edits of all steps that fall into it. No two spots touch. */
export interface Spot {
  start: number;
  end: number;
  /** With the groups as they were given. */
  growth: number;
  /** Those of one step are in document order. */
  readonly atoms: Atom[];
}

/** Where steps change a text, in document order. */
export function* spotsOf(steps: readonly PreparedStep[]): Work<Spot[]> {
  const ofSteps: Spot[][] = [];
  for (const [index, step] of steps.entries()) ofSteps.push(yield* spotsOfStep(step, index));
  const spots = joinInPairs(ofSteps, joinSpots) ?? [];
  yield* placeAtoms(
    spots,
    ({ start }) => start,
    (atom, spotStart) => (atom.offset = atom.node.start - spotStart),
  );
  return spots;
}

/**
 * Visits the atoms step by step, each with where its spot starts in the text that its step was written for.
 * @param firstStartOf Where a spot starts before the first step.
 */
export function* placeAtoms(
  spots: readonly Spot[],
  firstStartOf: (spot: Spot, index: number) => number,
  visit: (atom: Atom, spotStart: number) => void,
): Work<void> {
  const bySteps: { atom: Atom; index: number }[][] = [];
  yield* eachOf(spots, ({ atoms }, index) =>
    atoms.forEach((atom) => (bySteps[atom.step] ??= []).push({ atom, index })),
  );
  const growths = new RunningSums(spots.length);
  for (const placed of Object.values(bySteps)) {
    yield* eachOf(placed, ({ atom, index }) =>
      visit(atom, firstStartOf(present(spots[index]), index) + growths.before(index)),
    );
    yield* eachOf(placed, ({ atom, index }) => growths.add(index, atom.growth));
  }
}

function* spotsOfStep({ tree, authored }: PreparedStep, step: number): Work<Spot[]> {
  const spots: Spot[] = [];
  let next = 0;
  const isWithin = (node: EditNode | undefined, above: EditNode): boolean =>
    node !== undefined && (node === above || isWithin(node.parent, above));
  yield* eachOf(outermostEdits(tree.root), (node) => {
    const atom: Atom = { node, step, growth: 0, offset: 0 };
    while (isWithin(authored[next]?.node, node)) atom.growth += growthOf(present(authored[next++]));
    const last = spots.at(-1);
    if (last?.end !== node.start)
      return spots.push({ start: node.start, end: node.end, growth: atom.growth, atoms: [atom] });
    last.end = node.end;
    last.growth += atom.growth;
    last.atoms.push(atom);
  });
  return spots;
}

/** The spots of two runs of steps as those of one. `later` refers to the text that `earlier` leaves. */
function joinSpots(earlier: readonly Spot[], later: readonly Spot[]): Spot[] {
  let shift = 0;
  const between = [
    ...earlier.map((spot) => ({
      start: spot.start + shift,
      end: spot.end + (shift += spot.growth),
      spot,
      early: true,
    })),
    ...later.map((spot) => ({ start: spot.start, end: spot.end, spot, early: false })),
  ];
  const joined: Spot[] = [];
  let reach = -1;
  shift = 0;
  for (const { start, end, spot, early } of between.sort((a, b) => a.start - b.start)) {
    if (start > reach) joined.push({ start: start - shift, end: 0, growth: 0, atoms: [] });
    const last = present(joined.at(-1));
    reach = Math.max(reach, end);
    if (early) shift += spot.growth;
    last.end = reach - shift;
    last.growth += spot.growth;
    for (const atom of spot.atoms) last.atoms.push(atom);
  }
  return joined;
}
