import { Proposal, type Refactoring } from '../../core/preview/proposal';
import { withCancel } from '../changes/outcomes';
import { log, logError } from '../platform/log';

/** @param show Takes the beginning of the result, to be looked at meanwhile. */
export type Compute = (
  signal: AbortSignal,
  report: (message: string) => void,
  show?: (soFar: Refactoring) => void,
) => Promise<Refactoring>;

/** Undefined if the user cancels in the notification, or `stop` is signalled. */
export function computeProposal(title: string, compute: Compute, stop?: AbortSignal): Promise<Proposal | undefined> {
  return withCancel(title, async (cancelled, report) => {
    const signal = stop ? AbortSignal.any([cancelled, stop]) : cancelled;
    try {
      const refactoring = await compute(signal, report);
      const proposal = signal.aborted ? undefined : await Proposal.create(refactoring);
      if (refactoring.skipped?.length) log().info([`${title} skipped:`, ...refactoring.skipped].join('\n'));
      return signal.aborted ? undefined : proposal;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  });
}

/** Progress is told this often at most, and not for what takes less. */
const reportMs = 500;

/**
 * For a result that follows the typing, whose progress shows in the panel. Undefined once `signal` is.
 * @param show Is not called any more once this has resolved.
 */
export async function computeLive(
  compute: Compute,
  signal: AbortSignal,
  report: (message: string) => void,
  show: (soFar: Proposal) => void,
): Promise<Proposal | undefined> {
  let [running, reportedAt] = [true, performance.now()];
  const reportNow = (message: string): void => {
    if (signal.aborted || performance.now() - reportedAt < reportMs) return;
    reportedAt = performance.now();
    report(message);
  };
  const showNow = (soFar: Refactoring): void =>
    void Proposal.create(soFar).then((proposal) => running && !signal.aborted && show(proposal), logError);
  try {
    const refactoring = await compute(signal, reportNow, showNow);
    const proposal = signal.aborted ? undefined : await Proposal.create(refactoring);
    return signal.aborted ? undefined : proposal;
  } catch (error) {
    if (signal.aborted) return undefined;
    throw error;
  } finally {
    running = false;
  }
}
