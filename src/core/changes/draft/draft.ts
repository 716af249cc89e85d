import { forEachPaced, mapBounded, pacer } from '../../util/async';
import { withExecutable } from '../../storage/modes';
import { isUntitled } from '../editors';
import { sameBytes, type Item, type Operation } from '../operations';
import { missing, occupied, readOnly, stale, toProblem } from '../problems';
import { encodeFile } from '../text/encodings';
import { stampOf, type World } from '../text/snapshot';
import { ProblemError, type Part, type Problem } from '../parts';
import { Budget, contentStamp, readItems } from './items';
import { TextPlanner, type PlannedText } from '../plan/textPlanner';
import { VirtualTree, type Slot, type VirtualNode } from './tree';

/** What the planner found out about one part. */
export interface PartFacts {
  /** The earlier parts whose files or free names it uses. */
  readonly needs: number[];
  /** What it creates or deletes. */
  items?: readonly Item[];
  /** The earlier parts whose edits go with the files that it deletes. */
  dropsEdits?: number[];
  /** Whether it acts on a folder. */
  folder?: boolean;
}

export interface Plan {
  /** To be run only if there are no problems. */
  readonly operations: readonly Operation[];
  readonly problems: readonly Problem[];
  readonly texts: readonly PlannedText[];
  readonly facts: readonly PartFacts[];
}

/** Plays a change through without writing. A part with a problem is passed over, so that all problems are found. */
export async function planChange(world: World, parts: readonly Part[], signal?: AbortSignal): Promise<Plan> {
  await world.editors.catchUp();
  return new Planner(world).plan(parts, signal);
}

export function locationOfPart(part: Part): string {
  return 'location' in part ? part.location : part.from;
}

class Planner {
  private readonly tree: VirtualTree;
  private readonly budget = new Budget();
  private readonly texts: TextPlanner;
  private readonly operations: Operation[] = [];
  private index = 0;
  private facts: PartFacts = { needs: [] };

  constructor(private readonly world: World) {
    this.tree = new VirtualTree(world.disk);
    this.texts = new TextPlanner(world, this.tree, this.budget);
  }

  async plan(parts: readonly Part[], signal?: AbortSignal): Promise<Plan> {
    // The parts are played one by one, but what they will ask the disk can be read all at once.
    await mapBounded(parts, async (part) => signal?.aborted || this.prefetch(part).catch(() => undefined));
    const problems: Problem[] = [];
    const facts: PartFacts[] = [];
    for (const [index, part] of parts.entries()) {
      if (pacer.due) await pacer.rest();
      if (signal?.aborted) break;
      this.index = index;
      facts.push((this.facts = { needs: [] }));
      await this.play(part).catch((error: unknown) =>
        problems.push({ ...toProblem(error, locationOfPart(part)), part: index }),
      );
    }
    const texts = this.texts.all();
    const contents: Operation[] = [];
    await forEachPaced(texts, (text) => {
      try {
        const operation = this.texts.operationFor(text);
        if (operation) contents.push(operation);
      } catch (error) {
        problems.push({ ...toProblem(error, text.location), part: text.plan.parts.at(-1) });
      }
    });
    // Editors come last: they are the part that a crash can least be recovered from.
    const operations = this.operations.concat(
      contents.filter(({ kind }) => kind === 'write'),
      contents.filter(({ kind }) => kind !== 'write'),
    );
    return { operations, problems, texts, facts };
  }

  private async prefetch(part: Part): Promise<void> {
    if (isUntitled(locationOfPart(part))) return;
    const { node } = await this.tree.resolve(locationOfPart(part), part.kind === 'text');
    if (part.kind === 'text' && node) await this.texts.prefetch(node);
    if ('to' in part) await this.tree.resolve(part.to, false);
  }

  private async play(part: Part): Promise<void> {
    const untitled = [locationOfPart(part), 'to' in part ? part.to : ''].find(isUntitled);
    if (part.kind === 'text') {
      const node = untitled === undefined ? (await this.existing(part.location, true)).node : part.location;
      return this.texts.edit(node, part, this.index);
    }
    if (untitled !== undefined)
      throw new ProblemError(
        'invalid',
        `'${untitled}' is untitled, so only its text can change. Save it first.`,
        untitled,
      );
    switch (part.kind) {
      case 'create': {
        const { contents, location } = part;
        const bytes =
          typeof contents === 'string'
            ? encodeFile(contents, this.world.editors.encodingFor(location), location)
            : contents;
        this.budget.spend(bytes.length, location);
        return void this.create(await this.free(location), [{ path: [], type: 'file', bytes, mode: part.mode }]);
      }
      case 'createFolder':
        return void this.create(await this.free(part.location), [{ path: [], type: 'folder' }]);
      case 'refused':
        throw new ProblemError('invalid', part.reason);
      case 'mode': {
        const { node, location } = await this.existing(part.location, true);
        const before = node.mode ?? 0o644;
        node.mode = withExecutable(before, part.executable);
        return void this.operations.push({ kind: 'mode', location, before, after: node.mode });
      }
      case 'write':
        return this.write(part);
      case 'delete':
        return this.delete(part);
      case 'move':
        return this.move(part.from, part.to, part.announce);
      case 'copy':
        return this.copy(part.from, part.to);
    }
  }

  private async write(part: Part & { kind: 'write' }): Promise<void> {
    const { node, location } = await this.existing(part.location, true);
    if (node.type !== 'file')
      throw new ProblemError('invalid', `'${location}' is not a file, so it cannot be written.`);
    if (node.stat?.readOnly) throw readOnly(location);
    this.budget.spend(node.size + part.bytes.length, location);
    const before = await this.tree.bytesOf(node);
    if (part.stamp !== undefined && part.stamp !== stampOf(before)) throw stale(location);
    node.bytes = part.bytes;
    if (!sameBytes(before, part.bytes))
      this.operations.push({ kind: 'write', location, before, after: part.bytes, force: true });
  }

  private async delete(part: Part & { kind: 'delete' }): Promise<void> {
    const { node, location } = await this.existing(part.location, false);
    if (!node.parent) throw new ProblemError('invalid', `'${location}' is a root, which cannot be deleted.`);
    const { items, nodes } = await readItems(this.tree, node, this.budget);
    this.facts.items = items;
    for (const each of nodes) for (const earlier of each.changedBy.values()) this.facts.needs.push(earlier);
    this.facts.dropsEdits = nodes.flatMap((each) => this.texts.partsEditing(each));
    this.tree.detach(node, this.index);
    this.operations.push({ kind: 'delete', location, items, trash: part.trash });
    if (part.stamp !== undefined && part.stamp !== contentStamp(items)) throw stale(location);
    if (part.confirmed) return;
    if (node.type === 'file' && node.stat?.readOnly) throw readOnly(node.origin ?? location);
    const unsaved = nodes.find(
      ({ origin }) => origin !== undefined && this.world.editors.documentAt(origin)?.dirty,
    )?.origin;
    if (unsaved)
      throw new ProblemError(
        'unsaved',
        `'${unsaved}' would be deleted, but has unsaved edits. Save or revert it first.`,
        unsaved,
      );
  }

  private async move(source: string, destination: string, announce = false): Promise<void> {
    const { paths } = this.world.disk;
    const { node, location: from } = await this.existing(source, false);
    const found = await this.resolve(destination, false);
    const name = paths.name(destination);
    if (found.node === node && name === paths.name(source)) return;
    const sameFile =
      found.node === node || (node.stat !== undefined && found.node?.stat?.identity === node.stat.identity);
    const respelt =
      sameFile && found.base === node.parent && name.toLowerCase().normalize() === node.name.toLowerCase().normalize();
    const slot = respelt
      ? { ...found, names: [name], location: paths.child(paths.parent(from), name) }
      : await this.free(destination);
    if (!respelt) this.assertOutside(from, slot.location);

    const device = deviceOf(slot.base);
    const inEditors = node.origin !== undefined && this.world.editors.showsAnythingAt(node.origin);
    // Between devices a move is a copy and a delete, which only the journal can make safe.
    const carried =
      device !== deviceOf(node) && !inEditors ? (await readItems(this.tree, node, this.budget)).items : undefined;
    const parent = this.tree.createParents(slot, this.operations);
    this.tree.detach(node, this.index);
    this.tree.attach(parent, name, node, this.index);
    if (!carried) return void this.operations.push({ kind: 'move', from, to: slot.location, announce });
    this.operations.push(
      { kind: 'create', location: slot.location, items: carried },
      { kind: 'delete', location: from, items: carried },
    );
  }

  private async copy(source: string, destination: string): Promise<void> {
    // A copy of a link is a copy of what it leads to: a relative link would lead nowhere from its new place.
    const { node, location: from } = await this.existing(source, true);
    const slot = await this.free(destination);
    this.assertOutside(from, slot.location);
    const { items, nodes } = await readItems(this.tree, node, this.budget);
    for (const [position, copy] of this.create(slot, items).entries())
      this.texts.copy(nodes[position] as VirtualNode, copy);
  }

  private assertOutside(from: string, to: string): void {
    if (this.world.disk.paths.contains(from, to))
      throw new ProblemError('invalid', `'${from}' cannot go into itself. Choose a folder outside it.`);
  }

  private create(slot: Slot, items: readonly Item[]): VirtualNode[] {
    const parent = this.tree.createParents(slot, this.operations);
    this.facts.items = items;
    this.facts.folder = items[0]?.type === 'folder';
    this.operations.push({ kind: 'create', location: slot.location, items });
    return this.tree.graft(parent, slot.names.at(-1) ?? '', items, this.index);
  }

  private async resolve(location: string, follow: boolean): Promise<Slot> {
    const slot = await this.tree.resolve(location, follow);
    this.facts.needs.push(...slot.needs);
    return slot;
  }

  private async existing(location: string, follow: boolean): Promise<Slot & { node: VirtualNode }> {
    const { node, ...slot } = await this.resolve(location, follow);
    if (!node) throw missing(location);
    this.facts.folder = node.type === 'folder';
    return { ...slot, node };
  }

  private async free(location: string): Promise<Slot> {
    const slot = await this.resolve(location, false);
    if (slot.node) throw occupied(location);
    if (slot.base.type !== 'folder') throw occupied(this.tree.locationOf(slot.base));
    const problem = slot.names.map((name) => this.world.disk.paths.nameProblem(name)).find(Boolean);
    if (problem) throw new ProblemError('invalid', `'${location}' cannot be made. ${problem}`, location);
    return slot;
  }
}

function deviceOf(node: VirtualNode): string | undefined {
  return node.stat?.device ?? (node.parent && deviceOf(node.parent));
}
