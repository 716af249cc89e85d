import type { Disk, Stat } from '../../storage/disk';
import { mapBounded } from '../../util/async';
import { parseAge, parseDate, parseSize } from '../definition/quantities';
import type { Condition } from '../definition/types';
import { compileGlob } from './glob';
import type { PatternWorker } from './patternWorker';

export type GitFilter = NonNullable<Condition['git']>;

export interface FilterServices {
  readonly disk: Disk;
  readonly patterns: PatternWorker;
  /** Gives a test for files in this state. A folder passes if it holds one. */
  gitState(state: GitFilter, folder: string): Promise<(location: string) => boolean>;
}

/** A file or folder that a filter is asked about. */
export interface Candidate {
  readonly name: string;
  readonly folder: boolean;
  readonly symlink: boolean;
}

/** The members of one folder. Conditions judge them together, so that a slow source is asked once for all. */
export interface Batch {
  readonly services: FilterServices;
  readonly location: string;
  readonly candidates: readonly Candidate[];
  /** Asks that the folder be judged again at this time. */
  recheckAt(time: number): void;
  report(problem: string): void;
}

/** `prefix` is the path from the filter's own folder to the batch's: empty, or with a slash at its end. */
export type Matcher = (batch: Batch, prefix: string) => boolean[] | Promise<boolean[]>;

/** The condition is one that `checkFoldersFile` accepts. Globs follow the disk's case unless it says otherwise. */
export function compileCondition(condition: string | Condition, diskIgnoresCase: boolean): Matcher {
  if (typeof condition === 'string') {
    const glob = compileGlob(condition, diskIgnoresCase);
    return ({ candidates }, prefix) => candidates.map(({ name, folder }) => glob(prefix, name, folder));
  }
  const { glob, regex, match = 'name', pathPrefix = '', ignoreCase, symlink, git, and = [], or, not } = condition;
  const nested = (inner: string | Condition): Matcher => compileCondition(inner, ignoreCase ?? diskIgnoresCase);
  const parts = [...and.map(nested), ...statMatchers(condition)];
  if (glob !== undefined) parts.push(nested(glob));
  if (regex !== undefined) parts.push(regexMatcher(new RegExp(regex, ignoreCase ? 'i' : ''), match, pathPrefix));
  if (symlink !== undefined) parts.push(({ candidates }) => candidates.map((each) => each.symlink === symlink));
  if (git !== undefined) parts.push(gitMatcher(git));
  if (or !== undefined) parts.push(combine(or.map(nested), true));
  if (not !== undefined) parts.push(negate(nested(not)));
  return combine(parts, false);
}

/** The git states that a condition asks about, at any depth, and those below a `not` unless told otherwise. */
export function gitStatesIn(condition: string | Condition | undefined, negated = true): GitFilter[] {
  if (typeof condition !== 'object') return [];
  const { git, and = [], or = [], not } = condition;
  return [
    ...(git ? [git] : []),
    ...[...and, ...or, negated ? not : undefined].flatMap((each) => gitStatesIn(each, negated)),
  ];
}

/** One `decisive` answer settles a candidate: true gives "or", false gives "and". */
function combine(parts: readonly Matcher[], decisive: boolean): Matcher {
  return async (batch, prefix) => {
    const answers: boolean[][] = [];
    for (const part of parts) answers.push(await part(batch, prefix));
    return batch.candidates.map((_, index) => answers.some((answer) => answer[index] === decisive) === decisive);
  };
}

function negate(matcher: Matcher): Matcher {
  return async (batch, prefix) => (await matcher(batch, prefix)).map((answer) => !answer);
}

function regexMatcher(pattern: RegExp, subject: NonNullable<Condition['match']>, pathPrefix: string): Matcher {
  return async (batch, prefix) => {
    // With slashes on Windows too, so that one folders file serves every system.
    const above = {
      name: '',
      path: pathPrefix + prefix,
      location: batch.services.disk.paths.withSlashes(locationIn(batch, '')),
    };
    const texts = batch.candidates.map(({ name }) => above[subject] + name);
    const answers = await batch.services.patterns.test(pattern, texts);
    if (!answers)
      batch.report(`The regular expression ${String(pattern)} takes too long, so it matches nothing. Simplify it.`);
    return answers ?? texts.map(() => false);
  };
}

function gitMatcher(state: GitFilter): Matcher {
  return async (batch) => {
    const inState = await batch.services.gitState(state, batch.location);
    return batch.candidates.map(({ name }) => inState(locationIn(batch, name)));
  };
}

const statsOfBatches = new WeakMap<Batch, Promise<(Stat | undefined)[]>>();

function statsOf(batch: Batch): Promise<(Stat | undefined)[]> {
  const stats =
    statsOfBatches.get(batch) ??
    mapBounded(batch.candidates, ({ name }) =>
      batch.services.disk.stat(locationIn(batch, name)).catch(() => undefined),
    );
  statsOfBatches.set(batch, stats);
  return stats;
}

function statMatchers(condition: Condition): Matcher[] {
  const matchers: Matcher[] = [];
  const add = <T>(bound: T | undefined, holds: (stat: Stat, bound: T, batch: Batch) => boolean): void => {
    if (bound === undefined) return;
    matchers.push(async (batch) =>
      (await statsOf(batch)).map((stat) => stat !== undefined && holds(stat, bound, batch)),
    );
  };
  add(parseSize(condition.largerThan), (stat, size) => stat.type === 'file' && stat.size > size);
  add(parseSize(condition.smallerThan), (stat, size) => stat.type === 'file' && stat.size < size);
  add(condition.readOnly, (stat, readOnly) => stat.readOnly === readOnly);
  for (const time of ['modified', 'created'] as const) {
    add(parseDate(condition[`${time}Before`]), (stat, date) => stat[time] < date);
    add(parseDate(condition[`${time}After`]), (stat, date) => stat[time] >= date);
    add(parseAge(condition[`${time}Within`]), (stat, age, batch) => {
      const within = stat[time] + age > Date.now();
      if (within) batch.recheckAt(stat[time] + age);
      return within;
    });
  }
  return matchers;
}

function locationIn(batch: Batch, name: string): string {
  return batch.services.disk.paths.child(batch.location, name);
}
