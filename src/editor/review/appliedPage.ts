import type { Finished } from '../../core/preview/messages';
import type { Naming } from '../../core/preview/partItems';
import type { Proposal } from '../../core/preview/proposal';
import { Tally } from '../../core/preview/tally';
import { abridged, counted } from '../../core/util/words';
import type { ChangeService } from '../changes/changeService';

const mostLines = 200;

const verbs: Record<string, string> = {
  create: 'Created',
  createFolder: 'Created',
  delete: 'Deleted',
  move: 'Moved',
  copy: 'Copied',
};

type Done = Pick<Finished, 'counts' | 'lines'> & { readonly name: string };

/** The page that follows Apply: what was done, with a button that undoes or redoes that change and no other. */
export class AppliedPage {
  private direction: 'undo' | 'redo' = 'undo';
  private failure: string | undefined;
  private reversing = false;

  /** @param record The change in the history; undefined if it had no effect. */
  constructor(
    private readonly engine: ChangeService['engine'],
    private readonly post: (finished: Finished) => void,
    private readonly done: Done,
    private record: number | undefined,
  ) {}

  send(): void {
    const { name, counts, lines } = this.done;
    const title = `${this.direction === 'undo' ? 'Applied' : 'Undone'}: ${name}`;
    const action = this.record === undefined ? undefined : this.direction;
    this.post({ title, counts, lines, action, failure: this.failure });
  }

  async reverse(direction: 'undo' | 'redo'): Promise<void> {
    if (this.reversing || this.record === undefined || direction !== this.direction) return;
    this.reversing = true;
    let reversal = this.record;
    const result = await this.engine
      .reverse(direction, { only: this.record, committed: (id) => (reversal = id) })
      .finally(() => (this.reversing = false));
    this.failure = result.ok ? undefined : result.problems.map(({ message }) => message).join('\n');
    if (result.ok) [this.record, this.direction] = [reversal, direction === 'undo' ? 'redo' : 'undo'];
    this.send();
  }
}

/** What the ticked part of a proposal does, with a line for each thing. */
export function whatWasDone(proposal: Proposal, naming: Naming): Done {
  const active = proposal.items.filter((item) => proposal.activeCount(item) > 0);
  const tally = new Tally();
  for (const item of active) tally.set(item, proposal.activeCount(item));
  const lines = abridged(active, mostLines, (item) => {
    const name = naming.shorten(item.location);
    if (item.kind === 'text')
      return `Edited ${name} (${counted(item.activeCount, 'edit')}${item.unsaved ? ', not saved' : ''})`;
    const { part, destination } = item.planned;
    return `${verbs[part.kind] ?? 'Changed'} ${name}${destination === undefined ? '' : ` to ${naming.shorten(destination)}`}`;
  });
  return { name: proposal.refactoring.name, counts: tally.inWords(true), lines };
}
