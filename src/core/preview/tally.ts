import type { PlannedPart } from '../changes/draft/plannedPart';
import type { Part } from '../changes/parts';
import { getOrCreate } from '../util/collections';
import { counted } from '../util/words';
import type { Item } from './proposal';

const nouns: Record<Part['kind'], string> = {
  create: 'new file',
  createFolder: 'new folder',
  link: 'link',
  delete: 'deletion',
  move: 'move',
  copy: 'copy',
  mode: 'mode change',
  write: 'rewritten file',
  text: 'problem',
  refused: 'problem',
};

interface Count {
  on: number;
  all: number;
}

/** Counts what a change does, and how much of it is ticked. */
export class Tally {
  /** All ticks that will be applied. */
  on = 0;
  private readonly ofItems = new Map<Item, Count>();
  private readonly ofNouns = new Map<string, Count>();

  set(item: Item, on: number): void {
    const before = this.ofItems.get(item) ?? { on: 0, all: 0 };
    const now = { on, all: item.kind === 'text' ? item.size : 1 };
    const add = (noun: string, most = Infinity): void => {
      const total = getOrCreate(this.ofNouns, noun, () => ({ on: 0, all: 0 }));
      total.on += Math.min(now.on, most) - Math.min(before.on, most);
      total.all += Math.min(now.all, most) - Math.min(before.all, most);
    };
    if (item.kind === 'text') add('file', 1);
    add(item.kind === 'text' ? 'edit' : nounOf(item.planned));
    this.on += on - before.on;
    this.ofItems.set(item, now);
  }

  /** For a search, whose edits are its matches. */
  asMatches(): string {
    const [matches = 0, files = 0] = ['edit', 'file'].map((noun) => this.ofNouns.get(noun)?.all);
    return matches === 0 ? 'No matches' : `${counted(matches, 'match', 'matches')} in ${counted(files, 'file')}`;
  }

  /** "3 of 5 edits in 2 files, 1 move" */
  inWords(onlyTicked: boolean): string {
    const words = (noun: string): string => {
      const { on = 0, all: whole = 0 } = this.ofNouns.get(noun) ?? {};
      const all = onlyTicked ? on : whole;
      if (all === 0) return '';
      return `${on === all ? '' : `${on.toLocaleString('en')} of `}${counted(all, noun, noun === 'copy' ? 'copies' : undefined)}`;
    };
    const others = [...this.ofNouns.keys()].filter((noun) => noun !== 'edit' && noun !== 'file').map(words);
    return (
      [words('edit') && `${words('edit')} in ${words('file')}`, ...others].filter(Boolean).join(', ') ||
      'Nothing to change'
    );
  }
}

function nounOf({ part: { kind }, folder }: PlannedPart): string {
  return nouns[kind === 'create' && folder ? 'createFolder' : kind];
}
