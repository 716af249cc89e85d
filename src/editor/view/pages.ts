import { comparer, firstInOrder, type SortOrder } from '../../core/folders/sorting';
import type { Member, TreeDelta } from '../../core/folders/tree/member';
import type { Disk, Stat } from '../../core/storage/disk';
import { mapBounded } from '../../core/util/async';

export const pageSize = 1000;
/** Sorted beyond what shows, so that a few deletes need no new pass over a huge folder. */
const reserve = 100;

export interface Page {
  readonly members: readonly Member[];
  readonly total: number;
}

/** Whether a change is one that only the file's date, size and properties can show. */
export function leavesRowAlone({ type }: Member, what: TreeDelta['what']): boolean {
  return (
    what?.every(
      (aspect) =>
        aspect !== 'type' &&
        aspect !== 'definition' &&
        aspect !== 'target' &&
        (aspect !== 'replaced' || (type === 'file' && what.includes('content'))),
    ) ?? false
  );
}

/** The sorted start of one folder's listing. A small change is worked into it, whatever the folder's size. */
export class FolderPages {
  shown = pageSize;
  private sorted: { order: SortOrder; members: Member[]; total: number } | undefined;
  private arrivals: Member[] = [];
  private readonly stats = new Map<string, Stat | undefined>();
  private revision = 0;
  /** Since the last page. Each costs a pass over the sorted members. */
  private changesWorkedIn = 0;

  constructor(private readonly disk: Disk) {}

  showMore(): void {
    this.shown += pageSize;
  }

  /** Call when the definition has changed, or the disk is to be read again. */
  forget(): void {
    this.sortAgain();
    this.stats.clear();
  }

  /** Call after a delta if these are the pages of only some members, which it may not be among. */
  sortAgain(): void {
    this.revision++;
    this.sorted = undefined;
  }

  /** Returns whether the rows may have changed. */
  apply({ kind, member, what, hidden, phantom }: TreeDelta): boolean {
    if (phantom) return true;
    const { sorted } = this;
    this.stats.delete(member.name);
    if (leavesRowAlone(member, what) && sorted?.order !== 'date' && sorted?.order !== 'size') return false;
    this.revision++;
    // An entry may hide or uncover another member, of which no delta tells.
    if (!sorted || member.kind !== 'floating' || hidden || ++this.changesWorkedIn > reserve) {
      this.sorted = undefined;
      return true;
    }
    sorted.total += kind === 'added' ? 1 : kind === 'removed' ? -1 : 0;
    if (kind !== 'added') {
      sorted.members = sorted.members.filter(({ name }) => name !== member.name);
      this.arrivals = this.arrivals.filter(({ name }) => name !== member.name);
    }
    if (kind !== 'removed') this.arrivals.push(member);
    return true;
  }

  /** @param flat Whether the deltas tell all that there is to know, as they do for a flattened folder. */
  async page(all: () => Promise<readonly Member[]>, order: SortOrder, flat: boolean): Promise<Page> {
    const { revision, sorted, arrivals } = this;
    const compare = comparer(order, ({ name }) => this.stats.get(name));
    const last = sorted?.members.at(-1);
    const whole = sorted !== undefined && sorted.members.length + arrivals.length === sorted.total;
    const reusable = sorted?.order === order && flat && (whole || sorted.members.length >= this.shown);
    let candidates = reusable ? [...sorted.members, ...arrivals] : await all();
    const total = reusable ? sorted.total : candidates.length;
    if (order === 'date' || order === 'size') await this.measure(candidates);
    // An arrival past the last known member may have unknown ones before it.
    if (reusable && !whole && last) candidates = candidates.filter((member) => compare(member, last) <= 0);
    const members = await firstInOrder(candidates, this.shown + reserve, compare);
    this.sorted = revision === this.revision ? { order, members, total } : undefined;
    this.arrivals = [];
    this.changesWorkedIn = 0;
    return { members: members.slice(0, this.shown), total };
  }

  private async measure(members: readonly Member[]): Promise<void> {
    const unknown = members.filter(({ name, type }) => type === 'file' && !this.stats.has(name));
    await mapBounded(unknown, async ({ name, location }) => {
      this.stats.set(name, location === undefined ? undefined : await this.disk.stat(location).catch(() => undefined));
    });
  }
}
