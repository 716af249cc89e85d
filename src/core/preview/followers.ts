import type { PlannedPart } from '../changes/draft/plannedPart';
import { getOrCreate, present } from '../util/collections';
import type { TextItem, Wording } from './textItem';

/** Words a group of edits for the parts that are ticked. It must depend on nothing but the answers that it gets. */
export type Phrasing = (isOn: (part: PlannedPart) => boolean) => Wording;

interface Follower {
  readonly item: TextItem;
  readonly group: number;
  readonly phrasing: Phrasing;
}

/** The edits whose text follows the ticks of other parts. A tick words again only those that have asked about it. */
export class Followers {
  private readonly byPart = new Map<PlannedPart, Set<Follower>>();

  constructor(private readonly isOn: (part: PlannedPart) => boolean) {}

  /** @param phrasings One for each group of the item. */
  add(item: TextItem, phrasings: readonly Phrasing[]): void {
    for (const group of item.groups.keys()) this.word({ item, group, phrasing: present(phrasings[group]) });
    item.switched([...item.groups.keys()]);
  }

  /** Call when parts have been switched. Gives the groups that were worded again. */
  follow(parts: readonly PlannedPart[]): { item: TextItem; group: number }[] {
    const followers = [...new Set(parts.flatMap((part) => [...(this.byPart.get(part) ?? [])]))];
    for (const follower of followers) this.word(follower);
    return followers;
  }

  private word(follower: Follower): void {
    const wording = follower.phrasing((part) => {
      getOrCreate(this.byPart, part, () => new Set()).add(follower);
      return this.isOn(part);
    });
    follower.item.reword(follower.group, wording);
  }
}
