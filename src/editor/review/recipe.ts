import type { FileEffect } from '../../core/changes/draft/effects';
import type { Action, HostMessage, Status } from '../../core/preview/messages';
import type { Proposal } from '../../core/preview/proposal';
import type { Query } from '../../core/search/query';
import type { AppliedChange } from '../changes/appliedChange';
import type { Compute } from './computeProposal';

/** What a refactoring can do beyond its first result. */
export interface Recipe {
  /** Something to look at while a long change is worked out. It is never applied. */
  readonly beginning?: { readonly compute: Compute; readonly partCount: number };
  readonly switches?: readonly Switch[];
  readonly recompute?: () => Compute;
  readonly live?: LiveQuery;
  /** Set if the first result is empty, and the query is to run once the panel is there. */
  readonly startsLive?: boolean;
  /** In place of that: the query of a program, which waits for the whole result and is thrown what goes wrong. */
  readonly given?: Compute;
  /** Set for a change from the history. */
  readonly past?: { readonly change: AppliedChange; readonly time: string; effects(): Promise<FileEffect[]> };
  /** Without it, the parts themselves are stored. */
  readonly origin?: Origin;
  afterApply?(): Promise<unknown>;
}

/** What is stored of a pending preview, for the `Restorer` of its kind. */
export interface Origin {
  readonly kind: string;
  /** What may be long. It is written once for each proposal. */
  lines(proposal: Proposal): readonly string[] | Promise<readonly string[]>;
  /** Plain data, or a promise of it, which is written after each tick. */
  settings(proposal: Proposal): unknown;
}

/** Makes a refactoring again after a reload. It may throw for what it cannot read. */
export type Restorer = (lines: readonly string[], settings: unknown) => Prepared | Promise<Prepared>;

export interface Prepared {
  readonly compute: Compute;
  readonly recipe: Recipe;
}

/** A query that stands at the top of the panel, and whose result follows the typing. */
export interface LiveQuery {
  readonly form: Omit<HostMessage & { type: 'query' }, 'type'>;
  readonly status: NonNullable<Status['search']>;
  /** @param previous What is on screen, for its ticks. */
  take(query: Query, version: number, previous: Proposal): Compute;
  /** The same query, on the files as they are now. */
  again(previous: Proposal): Compute;
  /** Asks the user where to search. False if they give up. */
  chooseScope(): Promise<boolean>;
  /** It can be used again afterwards, as when its tab is reopened. */
  dispose(): void;
}

/** An option that shows as a checkbox beside Apply. */
export interface Switch {
  readonly label: string;
  /** Set if the parts mean the same either way. */
  readonly keepsTicks?: boolean;
  /** Asked each time that it is drawn. It must change only once the computation of `turn` has succeeded. */
  isOn(): boolean;
  turn(on: boolean): Compute;
}

/** More than fill a screen. */
const partsShownFirst = 20;

/** Undefined for a change that is short enough to wait for. */
export function beginningOf(partCount: number, computeFirst: (count: number) => Compute): Recipe['beginning'] {
  return partCount < 10 * partsShownFirst ? undefined : { compute: computeFirst(partsShownFirst), partCount };
}

/** The buttons that show only where they are of use. */
export function actionsFor(recipe: Recipe, { troubled }: Proposal): Action[] {
  const kinds = new Set([...troubled].map(({ problem }) => problem?.kind));
  const offered: [Action, boolean][] = [
    [
      'recompute',
      (recipe.recompute !== undefined || recipe.live !== undefined) &&
        [...kinds].some((kind) => kind !== 'readOnly' && kind !== 'invalid'),
    ],
    ['makeWritable', kinds.has('readOnly')],
    ['undo', recipe.past?.change.action === 'undo'],
    ['redo', recipe.past?.change.action === 'redo'],
  ];
  return offered.flatMap(([action, when]) => (when ? action : []));
}
