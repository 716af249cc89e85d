import { eachOf, type Work } from '../util/async';
import type { Hunk, Patch, PatchLine, Section, Side } from './sections';

export interface Commit {
  sections: Section[];
  /** Whether it is an entry of a log, which may run either way. */
  readonly isLogged: boolean;
  time?: number;
}

/** A log has its newest commit first, unless its files or else its dates say otherwise. */
export function* isNewestFirst(commits: readonly Commit[]): Work<boolean> {
  if (commits.length < 2 || !commits.every(({ isLogged }) => isLogged)) return false;
  const [asGiven, reversed] = [yield* breaksIn(commits), yield* breaksIn(commits.toReversed())];
  if (asGiven !== reversed) return reversed < asGiven;
  const [first, last] = [commits[0]?.time, commits.at(-1)?.time];
  return first === undefined || last === undefined || first >= last;
}

/** How often a commit expects a file to be other than the commit before left it. */
function* breaksIn(commits: readonly Commit[]): Work<number> {
  const left = new Map<string | undefined, Side>();
  let breaks = 0;
  for (const { sections } of commits) {
    const found = new Set<string | undefined>();
    yield* eachOf(sections, ({ before }) => {
      const earlier = left.get(before.name);
      if (earlier && !found.has(before.name) && !agree(earlier, before)) breaks++;
      found.add(before.name);
    });
    yield* eachOf(sections, ({ before, after, transfer }) => {
      if (transfer && !found.has(after.name) && left.has(after.name) && !left.get(after.name)?.absent) breaks++;
      if (transfer === 'move') left.set(before.name, { absent: true });
    });
    yield* eachOf(sections, ({ after }) => left.set(after.name, after));
    yield;
  }
  return breaks;
}

function agree(one: Side, other: Side): boolean {
  if (one.absent || other.absent) return Boolean(one.absent) === Boolean(other.absent);
  const sameMode = !one.mode || !other.mode || one.mode === other.mode;
  return sameMode && (!one.hash || !other.hash || one.hash.startsWith(other.hash) || other.hash.startsWith(one.hash));
}

/** The patch that takes this one back. */
export function* reversedPatch(patch: Patch): Work<Patch> {
  const commits: Section[][] = [];
  for (const sections of patch.commits.toReversed()) {
    const own: Section[] = [];
    for (const section of sections.toReversed()) {
      const { before, after, transfer } = section;
      const hunks: Hunk[] = [];
      for (const hunk of section.hunks) hunks.push(yield* reversedHunk(hunk));
      own.push({ ...section, before: after, after: before, hunks, transfer: transfer && opposites[transfer] });
      yield;
    }
    commits.push(own);
  }
  return { ...patch, commits };
}

const opposites = { move: 'move', copy: 'uncopy', uncopy: 'copy', ' ': ' ', '+': '-', '-': '+' } as const;

function* reversedHunk({ oldLine, newLine, lines }: Hunk): Work<Hunk> {
  const own: PatchLine[] = [];
  yield* eachOf(lines, ({ sign, text }) => own.push({ sign: opposites[sign], text }));
  yield;
  return { oldLine: newLine, newLine: oldLine, lines: own };
}
