import { abridged } from '../util/words';
import { choicesOf, restoreChoices, subjectsOf } from './choices';
import type { Naming } from './partItems';
import type { Proposal } from './proposal';
import { restoreWordings, wordingsOf, type Reworded } from './wordings';

/** All that the user has decided in a review, as plain data under ids that hold across a recompute. */
export interface Decisions {
  readonly ticks: readonly (readonly [subject: string, readonly (readonly [deed: string, readonly boolean[]])[]])[];
  readonly wordings: readonly Reworded[];
}

export const noDecisions: Decisions = { ticks: [], wordings: [] };

/** @param carried Those that an earlier `restoreDecisions` has left. */
export async function decisionsOf(proposal: Proposal, carried = noDecisions): Promise<Decisions> {
  const ticks = [...(await choicesOf(proposal))].map(([subject, deeds]) => [subject, [...deeds]] as const);
  return { ticks: [...carried.ticks, ...ticks], wordings: [...carried.wordings, ...(await wordingsOf(proposal))] };
}

/**
 * Call before the proposal is shown. Gives the decisions on edits that it does not have, which a later one may; and what to
 * tell the user if not all could be carried over.
 */
export async function restoreDecisions(
  proposal: Proposal,
  { ticks, wordings }: Decisions,
  naming: Pick<Naming, 'shorten'>,
): Promise<{ left: Decisions; warning: string | undefined }> {
  const choices = new Map(ticks.map(([subject, deeds]) => [subject, new Map(deeds)]));
  const doubtful = choices.size > 0 ? await restoreChoices(proposal, choices) : [];
  const subjects = choices.size > 0 ? subjectsOf(proposal) : undefined;
  const unplaced = await restoreWordings(proposal, wordings);
  const named = (locations: readonly string[]): string =>
    abridged([...new Set(locations)], 3, (location) => naming.shorten(location)).join(', ');
  const warnings = [
    doubtful.length > 0 &&
      `In ${named(doubtful)}, an edit that you had unticked has changed. Each edit that may be that one is unticked: tick what you want.`,
    unplaced.length > 0 &&
      `In ${named(unplaced.map(({ file }) => file))}, an edit that you had reworded is not there as before, so your text is not in this change.`,
  ];
  const left = { ticks: ticks.filter(([subject]) => !subjects?.has(subject)), wordings: unplaced };
  return { left, warning: warnings.filter(Boolean).join(' ') || undefined };
}
