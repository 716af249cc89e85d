import type { PlannedPart } from '../changes/draft/plannedPart';
import { getOrCreate, present } from '../util/collections';
import type { TextItem, Wording } from './textItem';

/** How a group of edits is worded for each way to tick other parts, which it names by their index in the draft. */
export type Phrasing = Wording | { readonly part: number; readonly done: Phrasing; readonly undone: Phrasing };

interface Follower {
  readonly item: TextItem;
  readonly group: number;
  readonly phrasing: Phrasing;
}

/** The edits whose text follows the ticks of other parts. A tick words again only those that have asked about it. */
export class Followers {
  private readonly byPart = new Map<number, Set<Follower>>();

  constructor(private readonly isOn: (part: number) => boolean) {}

  /** @param phrasings One for each group of the item. */
  add(item: TextItem, phrasings: readonly Phrasing[]): void {
    for (const group of item.groups.keys()) this.word({ item, group, phrasing: present(phrasings[group]) });
    item.switched([...item.groups.keys()]);
  }

  /** Call when parts have been switched. Gives the groups that were worded again. */
  follow(parts: readonly PlannedPart[]): { item: TextItem; group: number }[] {
    const followers = [...new Set(parts.flatMap((part) => [...(this.byPart.get(part.index) ?? [])]))];
    for (const follower of followers) this.word(follower);
    return followers;
  }

  private word(follower: Follower): void {
    let { phrasing } = follower;
    while ('part' in phrasing) {
      getOrCreate(this.byPart, phrasing.part, () => new Set()).add(follower);
      phrasing = this.isOn(phrasing.part) ? phrasing.done : phrasing.undone;
    }
    follower.item.follow(follower.group, phrasing);
  }
}
