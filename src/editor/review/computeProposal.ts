import { Proposal, type Proposed } from '../../core/preview/proposal';
import type { ChangeService } from '../changes/changeService';
import { withCancel } from '../changes/outcomes';
import { log } from '../platform/log';

export type Compute = (signal: AbortSignal, report: (message: string) => void) => Promise<Proposed>;

/** Undefined if the user cancels in the notification, or `stop` is signalled. */
export function computeProposal(
  changes: ChangeService,
  title: string,
  compute: Compute,
  stop?: AbortSignal,
): Promise<Proposal | undefined> {
  return withCancel(title, async (cancelled, report) => {
    const signal = stop ? AbortSignal.any([cancelled, stop]) : cancelled;
    try {
      const proposal = await Proposal.create(changes, await compute(signal, report), signal);
      if (proposal.proposed.skipped?.length) log().info([`${title} skipped:`, ...proposal.proposed.skipped].join('\n'));
      return signal.aborted ? undefined : proposal;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  });
}
