import type { Action, HostMessage, Status } from '../../core/preview/messages';
import type { Proposal } from '../../core/preview/proposal';
import type { Query } from '../../core/search/query';
import type { Compute } from './computeProposal';

/** What a refactoring can do beyond its first result. */
export interface Recipe {
  /** Something to look at while a long change is worked out. It is never applied. */
  readonly beginning?: { readonly compute: Compute; readonly partCount: number };
  readonly switches?: readonly Switch[];
  recompute?(previous: Proposal): Compute;
  readonly live?: LiveQuery;
  /** Set if the first result is empty, and the query is to run once the panel is there. */
  readonly startsLive?: boolean;
  afterApply?(): Promise<unknown>;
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
      ('recompute' in recipe || 'live' in recipe) &&
        [...kinds].some((kind) => kind !== 'readOnly' && kind !== 'invalid'),
    ],
    ['makeWritable', kinds.has('readOnly')],
  ];
  return offered.flatMap(([action, when]) => (when ? action : []));
}
