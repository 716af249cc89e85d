import { present } from '../util/collections';
import { isSource, isTarget, malformed, type EditNode, type EditTree } from './editTree';
import { applyReplacements, type Replacement } from './replacements';
import type { Inactive } from './selection';
import type { Region } from './types';

export interface NodeReplacement extends Replacement {
  readonly node: EditNode;
}

/** What a tree does to a text, with some of its edits switched off. */
export class Rendering {
  /** What each source delivers: its text with the edits below it applied. */
  private readonly delivered = new Map<EditNode, string>();

  /**
   * Throws a `MalformedEditError` if sources wait for each other's text.
   * @param source Is asked for its text only by a move or a copy.
   */
  constructor(
    private readonly source: { readonly text: string },
    private readonly tree: EditTree,
    private readonly inactive: Inactive = new Set(),
  ) {
    for (const node of tree.nodes) if (isSource(node) && !inactive.has(node)) this.deliver(node);
  }

  replacements(): NodeReplacement[] {
    return this.writersIn([this.tree.root]).map((node) => this.replacementOf(node));
  }

  /** Where each edit that has an id ends up in the new text; null if it went with deleted text. */
  regions(): Record<number, Region | null> {
    const regions: Record<number, Region | null> = {};
    for (const id of this.tree.byId.keys()) regions[id] = null;
    const carried: [source: EditNode, offset: number][] = [];
    const placeChildren = (parent: EditNode, offset: number): number => {
      let old = parent.start;
      for (const child of parent.children) {
        offset = place(child, offset + child.start - old);
        old = child.end;
      }
      return offset + parent.end - old;
    };
    const place = (node: EditNode, offset: number): number => {
      const writes = this.writes(node);
      const end = writes ? offset + this.replacementOf(node).text.length : placeChildren(node, offset);
      if (writes && node.kind === 'moveTarget' && node.partner) carried.push([node.partner, offset]);
      if (node.id !== undefined) regions[node.id] = [offset, end - offset];
      return end;
    };
    place(this.tree.root, this.tree.root.start);
    for (const [source, offset] of carried) placeChildren(source, offset);
    return regions;
  }

  /** Whether the edit puts other text in place of its whole range, whatever is below it. */
  private writes(node: EditNode): boolean {
    return node.kind !== 'multi' && node.kind !== 'marker' && node.kind !== 'copySource' && !this.inactive.has(node);
  }

  private writersIn(nodes: readonly EditNode[], found: EditNode[] = []): EditNode[] {
    for (const node of nodes) {
      if (this.writes(node)) found.push(node);
      else this.writersIn(node.children, found);
    }
    return found;
  }

  private replacementOf(node: EditNode): NodeReplacement {
    const text = isTarget(node) && node.partner ? present(this.delivered.get(node.partner)) : node.text;
    return { start: node.start, end: node.end, text, node };
  }

  /** Not recursive: a chain of sources that feed each other may be as long as the tree is large. */
  private deliver(first: EditNode): void {
    const waiting = new Map<EditNode, EditNode[]>();
    const pending = [first];
    for (let source = pending.at(-1); source; source = pending.at(-1)) {
      const known = waiting.get(source);
      if (known || this.delivered.has(source)) {
        pending.pop();
        waiting.delete(source);
        if (known)
          this.delivered.set(
            source,
            applyReplacements(
              this.source.text,
              known.map((node) => this.replacementOf(node)),
              source.start,
              source.end,
            ),
          );
        continue;
      }
      const writers = this.writersIn(source.children);
      waiting.set(source, writers);
      for (const { partner } of writers.filter(isTarget)) {
        if (partner && waiting.has(partner))
          malformed(partner, 'is part of a cycle of sources that hold each other’s targets');
        if (partner) pending.push(partner);
      }
    }
  }
}
