import { readCurrentSnapshot, type TextSnapshot, type World } from '../changes/text/snapshot';
import type { Part } from '../changes/parts';
import { isUntitled } from '../changes/editors';
import { applyReplacements, type Replacement } from '../edits/replacements';
import type { Edit, EditGroup, Step } from '../edits/types';
import { canonicalLocation, exists } from '../storage/identity';

/** A step in which each replacement is a group of its own. */
export function stepOf(
  replacements: readonly (Replacement & Partial<Pick<EditGroup, 'name' | 'category'>>)[],
  commonCategory?: string,
): Required<Step> {
  return {
    edit: {
      kind: 'multi',
      children: replacements.map(({ start, end, text }, id): Edit => ({
        kind: 'replace',
        id,
        offset: start,
        length: end - start,
        text,
      })),
    },
    groups: replacements.map(({ name = '', category = commonCategory }, id) => ({ name, category, edits: [id] })),
  };
}

/** What is at a location: a file as it is on disk, a text that earlier parts have left, or nothing. */
type Content = { readonly origin: string } | { readonly text: string } | null;

/** Writes the parts of a change whose edits come as lines and columns, and so need the text that earlier parts leave. */
export class Sequence {
  readonly parts: Part[] = [];
  private readonly contents = new Map<string, Content>();
  private readonly snapshots = new Map<string, Promise<TextSnapshot>>();

  /** @param view Picks the text of a file that offsets are to refer to. */
  constructor(
    private readonly world: World,
    private readonly view: (snapshot: TextSnapshot) => TextSnapshot = (snapshot) => snapshot,
  ) {}

  async exists(location: string): Promise<boolean> {
    const content = this.contentAt(location);
    return (
      content !== null && ('text' in content || isUntitled(content.origin) || exists(this.world.disk, content.origin))
    );
  }

  /** `base` is set if no part has edited it yet. */
  async read(location: string): Promise<{ text: string; base?: TextSnapshot }> {
    const content = this.contentAt(location) ?? { origin: location };
    if ('text' in content) return content;
    let snapshot = this.snapshots.get(content.origin);
    if (!snapshot) this.snapshots.set(content.origin, (snapshot = this.snapshotOf(content.origin)));
    const base = await snapshot;
    return { text: base.text, base };
  }

  /** The replacements are sorted, and refer to what `read` gives. */
  async edit(location: string, replacements: Parameters<typeof stepOf>[0]): Promise<void> {
    const { text, base } = await this.read(location);
    if (replacements.length === 0) return;
    this.parts.push({ kind: 'text', location, base, steps: [stepOf(replacements)] });
    this.contents.set(location, { text: applyReplacements(text, replacements) });
  }

  add(part: Part): void {
    this.parts.push(part);
    const { paths } = this.world.disk;
    if (part.kind === 'create')
      this.contents.set(part.location, {
        text: Buffer.from(part.contents)
          .toString()
          .replace(/^\ufeff/, ''),
      });
    if (part.kind === 'delete') this.contents.set(part.location, null);
    if (part.kind !== 'move' && part.kind !== 'copy') return;
    const own = this.contentAt(part.from);
    const inside =
      own && 'text' in own
        ? []
        : [...this.contents].filter(([location]) => location.startsWith(paths.child(part.from, '')));
    this.contents.set(part.to, own);
    for (const [location, content] of inside) this.contents.set(part.to + location.slice(part.from.length), content);
    if (part.kind === 'move')
      for (const location of [part.from, ...inside.map(([each]) => each)]) this.contents.set(location, null);
  }

  private contentAt(location: string): Content {
    const { paths } = this.world.disk;
    for (const above of isUntitled(location) ? [location] : [location, ...paths.ancestors(location)]) {
      const content = this.contents.get(above);
      if (content === undefined) continue;
      if (above === location) return content;
      return content && 'origin' in content ? { origin: content.origin + location.slice(above.length) } : null;
    }
    return { origin: location };
  }

  private async snapshotOf(location: string): Promise<TextSnapshot> {
    return this.view(
      await readCurrentSnapshot(
        this.world,
        isUntitled(location) ? location : await canonicalLocation(this.world.disk, location),
      ),
    );
  }
}
