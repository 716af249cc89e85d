import type * as vscode from 'vscode';
import { groupings, type Grouping } from '../../core/folders/lenses/groups';
import type { Lens } from '../folders/lens';
import { rowId } from './rows';

const groupingsKey = 'groupings';

/** The lens on each flattened folder of the view. A grouping is kept; a narrowing hides files, so it ends with the window. */
export class Lenses {
  private readonly texts = new Map<string, string>();

  constructor(private readonly memory: vscode.Memento) {}

  on(folder: vscode.Uri): Lens {
    const id = rowId(folder);
    return { narrow: this.texts.get(id), by: groupings.find((each) => each === this.kept[id]) };
  }

  async set(folder: vscode.Uri, { narrow, by }: Lens): Promise<void> {
    const id = rowId(folder);
    if (narrow?.trim()) this.texts.set(id, narrow.trim());
    else this.texts.delete(id);
    if (by !== this.kept[id]) await this.memory.update(groupingsKey, { ...this.kept, [id]: by });
  }

  private get kept(): Record<string, Grouping | undefined> {
    return this.memory.get(groupingsKey, {});
  }
}
