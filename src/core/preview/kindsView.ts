import { difference } from '../edits/replacements';
import type { Kind } from './kinds';
import type { KindList } from './messages';
import type { Proposal } from './proposal';
import { visible } from './spans';

/** How many kinds the page is sent on each side of the one that it has asked for. */
const reach = 60;
const longestShown = 160;
const sharedShown = 30;

/** The kinds as one page shows them, from proposal to proposal. */
export class KindsView {
  private kinds: readonly Kind[] = [];
  private version = 0;
  private opened: Kind | undefined;
  /** The index of the kind that the page is looking at. */
  position = 0;

  /** Call when the proposal, or the text of an edit, may be another. */
  take(kinds: readonly Kind[]): void {
    if (kinds !== this.kinds) [this.kinds, this.version] = [kinds, this.version + 1];
  }

  /** Undefined if the page means an earlier order. */
  at({ version, index }: { version: number; index: number }): Kind | undefined {
    return version === this.version ? this.kinds[index] : undefined;
  }

  open(kind: Kind | undefined): void {
    this.opened = kind;
  }

  /** The ticks to narrow a new list to. If that would leave nothing, the kind is closed. */
  narrowing(kinds: readonly Kind[]): ReadonlySet<number> | undefined {
    this.opened = kinds[this.indexIn(kinds)];
    return this.opened && new Set(this.opened.ticks);
  }

  listOf(proposal: Proposal): KindList {
    const { kinds, version, opened } = this;
    const from = Math.max(Math.min(this.position, kinds.length) - reach, 0);
    return {
      version,
      count: kinds.length,
      edits: kinds.reduce((sum, { ticks }) => sum + ticks.length, 0),
      from,
      rows: kinds.slice(from, from + 2 * reach).map((kind) => ({
        ...shown(kind),
        count: kind.ticks.length,
        on: kind.ticks.reduce((sum, tick) => sum + Number(proposal.isOn(tick)), 0),
      })),
      opened: opened && { ...shown(opened), index: this.indexIn(kinds) },
    };
  }

  private indexIn(kinds: readonly Kind[]): number {
    const { opened } = this;
    return opened ? kinds.findIndex(({ before, after }) => before === opened.before && after === opened.after) : -1;
  }
}

/** Of long texts, what the two share gives way first. */
function shown({ before, after }: Kind): Pick<Kind, 'before' | 'after'> {
  const own = before.length + after.length > longestShown ? difference(before, after)[0] : undefined;
  const [head, tail] = own
    ? [own.start, before.length - own.end].map((length) => Math.max(length - sharedShown, 0))
    : [];
  const cut = (text: string): string => {
    const rest = text.slice(head, text.length - (tail ?? 0));
    return visible(
      `${head ? '…' : ''}${rest.slice(0, longestShown)}${tail || rest.length > longestShown ? '…' : ''}`.toWellFormed(),
    );
  };
  return { before: cut(before), after: cut(after) };
}
