import { Lines } from '../edits/lines';
import { forEachPaced } from '../util/async';
import { abridged, counted } from '../util/words';
import type { Naming } from './partItems';
import type { Item, PartItem, Proposal } from './proposal';
import { Tally } from './tally';
import type { TextItem } from './textItem';

const mostLines = 25;
const longestText = 80;

/** What has come of a review, briefly, for a program that did not see it. */
export async function accountOf(proposal: Proposal, naming: Naming): Promise<string> {
  const tally = new Tally();
  const [applied, unticked, reworded, warnings]: [Line[], Line[], Line[], Line[]] = [[], [], [], []];
  await forEachPaced(proposal.items, (item) => {
    const active = proposal.activeCount(item);
    if (item.kind === 'text')
      for (const remark of item.remarksOn()) warnings.push(() => `${naming.shorten(item.location)}: ${remark}`);
    if (!proposal.isNeeded(item)) return;
    if (active > 0) tally.set(item, active);
    if (item.kind === 'part') return (active > 0 ? applied : unticked).push(() => lineOfPart(item, naming));
    const file = naming.shorten(item.location);
    if (active > 0)
      applied.push(() => `${file}: ${counted(active, 'edit')}${item.unsaved ? ', in its unsaved editor' : ''}`);
    if (active === 0 && item.size > 1) return unticked.push(() => `${file}: all ${counted(item.size, 'edit')}`);
    for (const group of item.groups.keys()) {
      const list = !item.isActive(group) ? unticked : item.isReworded(group) ? reworded : undefined;
      if (!item.isIdle(group)) list?.push(() => `${file}:${lineOfEdit(item, group)}`);
    }
  });
  const { name } = proposal.refactoring;
  return [
    `The user reviewed and applied '${name}': ${tally.inWords(true)}.`,
    ...section('Applied', applied),
    ...section('Unticked, and so not applied; do not redo these unasked', unticked),
    ...section('Reworded by the user, and applied so', reworded),
    ...section('Warnings', warnings),
    ...remarksOn(proposal),
  ].join('\n');
}

/** Undefined if there is something to review. */
export function whyNoReview(proposal: Proposal, naming: Naming): string | undefined {
  const { items } = proposal;
  if (items.some((item) => !item.problem && !proposal.isFollower(item))) return undefined;
  const lineOf =
    ({ location, problem }: Item): Line =>
    () =>
      `${naming.shorten(location)}: ${withoutUnticking(problem?.message ?? '')}`;
  const summary = items.length === 0 ? 'Nothing would change.' : 'None of it can be applied, and nothing was changed.';
  return [
    summary,
    ...section('Problems', items.filter(({ problem }) => problem).map(lineOf)),
    ...remarksOn(proposal),
  ].join('\n');
}

/** Worked out only if it is listed. */
type Line = () => string;

/** Only the user can untick. */
function withoutUnticking(message: string): string {
  return message.replace(/ Untick [^.]*\.$|, or untick this/, '');
}

function section(title: string, lines: readonly Line[]): string[] {
  return lines.length === 0 ? [] : [`${title}:`, ...abridged(lines, mostLines, (line) => `- ${line()}`)];
}

function remarksOn({ refactoring: { notes = [], skipped = [] } }: Proposal): string[] {
  return [...notes, ...(skipped.length > 0 ? ['Skipped:', ...abridged(skipped, 5, (each) => `- ${each}`)] : [])];
}

function lineOfPart({ location, planned: { part, destination }, problem }: PartItem, naming: Naming): string {
  const way = [location, destination].flatMap((each) => (each === undefined ? [] : naming.shorten(each))).join(' to ');
  return problem ? `${way}: ${withoutUnticking(problem.message)}` : `${part.kind} ${way}`;
}

/** Its line is counted in the file as it was. */
function lineOfEdit(item: TextItem, group: number): string {
  const { text, edits } = item.editsOf(group);
  const short = (own: string): string =>
    JSON.stringify(own.length > longestText ? `${own.slice(0, longestText)}…` : own);
  const [before, after] = [edits.map(({ start, end }) => text.slice(start, end)), edits.map((edit) => edit.text)];
  const line = new Lines(item.textBefore).lineAt(item.startOf(group)) + 1;
  return `${line} ${short(before.join('…'))} to ${short(after.join('…'))}`;
}
