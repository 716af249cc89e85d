import { Proposal, type Refactoring } from '../../core/preview/proposal';
import { withCancel } from '../changes/outcomes';
import { log } from '../platform/log';

export type Compute = (signal: AbortSignal, report: (message: string) => void) => Promise<Refactoring>;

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
