import type { ChangeEngine } from '../../core/changes/engine';
import type { Problem, Result } from '../../core/changes/problems';
import type { Changed, Proposal } from '../../core/preview/proposal';
import { problemsByOwner } from '../../core/preview/recheck';
import { present } from '../../core/util/collections';
import { withCancel } from '../changes/outcomes';

export interface Application {
  readonly result: Result;
  /** The change in the history; undefined if it failed or had no effect. */
  readonly record: number | undefined;
  /** The items that have been given a problem. */
  readonly changed: Changed;
  /** What to say above the list. */
  readonly failure: string | undefined;
}

/** Has the engine do what is ticked, and puts each problem beside its item. */
export async function applyProposal(engine: ChangeEngine, proposal: Proposal): Promise<Application> {
  const { name } = proposal.refactoring;
  const { parts, owners } = await proposal.ticked();
  let record: number | undefined;
  const result = await withCancel(`Applying '${name}'`, (signal) =>
    engine.perform({ name, parts }, { signal, committed: (id) => (record = id) }),
  );
  if (result.ok) return { result, record, changed: new Map(), failure: undefined };
  // The parts run in another order than the list has them in.
  const rows = new Map(proposal.items.map((item, row) => [item, row]));
  const rowOf = ({ part }: Problem): number =>
    part === undefined ? rows.size : present(rows.get(present(owners[part])));
  const problems = result.problems.toSorted((a, b) => rowOf(a) - rowOf(b));
  const summary = problems.some(({ kind }) => kind === 'leftover') ? 'Apply failed.' : 'Nothing was applied.';
  const general = problems.filter(({ part }) => part === undefined).map(({ message }) => message);
  return {
    result: { ok: false, problems },
    record,
    changed: proposal.setProblems(problemsByOwner(owners, problems)),
    failure: [summary, ...general].join(' '),
  };
}
