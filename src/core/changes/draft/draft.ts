import { withLineEnds } from '../../edits/lines';
import type { Revision } from '../../edits/revision';
import { stepOf } from '../../edits/steps';
import type { RealFile } from '../../storage/identity';
import { mapBounded, pacer } from '../../util/async';
import { present } from '../../util/collections';
import { isUntitled, type World } from '../editors';
import type { AnyOperation, DiskItem, Operation } from '../operations';
import { locationOfPart, type Part, type RefusedPart, type TextPart } from '../parts';
import { locked, ProblemError, readOnly, stale, toProblem, unsaved, type Problem } from '../problems';
import { assertMayHoldText, type TextSnapshot } from '../text/snapshot';
import type { Content, EditedText } from './content';
import { effectsOn, type FileEffect } from './effects';
import { existing, FilePlanner } from './filePlanner';
import { Budget } from './items';
import type { PlannedPart } from './plannedPart';
import { bytesAfter, plainWriteSize, textOperation } from './textOperation';
import { DraftTree, type DraftNode, type Lookup } from './tree';
import { UnsavedWork } from './unsavedWork';

/** What a draft has under a name. */
export interface DraftEntry {
  /** With the links above it resolved. */
  readonly location: string;
  readonly type: DiskItem['type'] | 'other';
  readonly mode: number | undefined;
  /** Of a symbolic link, as it spells it. */
  readonly target: string | undefined;
}

/** A file's text as the parts so far leave it. */
export interface DraftText {
  /** With its links resolved. */
  readonly location: string;
  /** The same for all names of one file, hard links included. */
  readonly identity: object;
  readonly revision: Revision;
  /** The file before any edit: its encoding, and its editor if it has one. */
  readonly snapshot: TextSnapshot;
}

/** A file that has edits. */
export interface EditedFile {
  readonly text: EditedText;
  /** Where its text is on disk now; undefined if the draft makes the file or writes it whole. */
  readonly origin: string | undefined;
  /** What the disk said of it there. */
  readonly asFound: RealFile | undefined;
  /** The names that it has on disk now, as far as they were met. */
  readonly names: readonly string[];
  /** The part that makes it. */
  readonly madeBy: PlannedPart | undefined;
  /** The parts that `locationWith` depends on. */
  readonly placedBy: readonly PlannedPart[];
  /** Where it ends up if only some parts are done. */
  locationWith(isOn: (part: PlannedPart) => boolean): string;
  readonly problem: Problem | undefined;
}

export interface Plan {
  /** To be run only if there are no problems. */
  readonly operations: readonly AnyOperation[];
  readonly problems: readonly Problem[];
  /** Without those that a later part deletes or writes over. */
  readonly edited: readonly EditedFile[];
}

/**
 * The one model of the files after the parts so far. A refactoring reads from it and adds to it, and keeps no paths or
 * texts of its own. It writes nothing, and asks the disk each question once.
 *
 * Reads may overlap each other. An `add` must have ended before the next call begins.
 */
export class Draft {
  readonly parts: PlannedPart[] = [];
  /** In milliseconds since 1970. */
  readonly openedAt = Date.now();
  private readonly tree: DraftTree;
  private readonly files: FilePlanner;
  private readonly unsaved: UnsavedWork;
  private readonly aliases = new Map<string, string>();

  private constructor(
    readonly world: World,
    private readonly keep: boolean,
    earlier?: DraftTree,
  ) {
    this.tree = new DraftTree(world, earlier);
    this.unsaved = new UnsavedWork(world.editors.unsaved());
    this.files = new FilePlanner(world, this.tree, this.unsaved, keep);
  }

  /** @param keep False plans without reading what is destroyed, for a change that is too large to be undone. */
  static async open(world: World, keep = true): Promise<Draft> {
    await world.editors.catchUp();
    return new Draft(world, keep);
  }

  /** A draft without parts, that takes the files to be as this one has found them. */
  rewound(): Draft {
    return new Draft(this.world, this.keep, this.tree);
  }

  /** True for a broken link too: its name is taken. */
  async exists(location: string): Promise<boolean> {
    return isUntitled(location) || (await this.tree.find(location, false)).node !== undefined;
  }

  /** @param follow Whether a link at the end is followed too. */
  async find(location: string, follow = false): Promise<DraftEntry | undefined> {
    const { node, location: real } = await this.tree.find(location, follow);
    const target = node?.type === 'link' ? await node.content.linkTarget() : undefined;
    return node && { location: real, type: node.type, mode: node.content.mode, target };
  }

  /** Where a location leads, whether or not anything is there. */
  async resolve(location: string, follow = true): Promise<string> {
    return isUntitled(location) ? location : (await this.tree.find(location, follow)).location;
  }

  /** The location as given; or, if nothing is there, where the file that was moved away from it is now. */
  async followMoves(location: string): Promise<string> {
    if (await this.exists(location)) return location;
    const { node, location: now } = await this.tree.find(location, true, true);
    return node?.exists ? now : location;
  }

  /** Empty for what is no folder. */
  async namesIn(folder: string): Promise<string[]> {
    const { node } = await this.tree.find(folder, true);
    return (node ? await this.tree.childrenOf(node) : []).map(({ position }) => present(position).name);
  }

  /**
   * Throws for a missing or binary file, and for one past the size limit.
   * @param onDisk The bytes that the file has just been found to hold.
   */
  async read(location: string, onDisk?: Uint8Array): Promise<DraftText> {
    const found = await this.fileAt(location);
    const { content } = existing(found);
    if (onDisk) content.assume(onDisk);
    const { revision, snapshot } = await content.text(found.location);
    if (location !== found.location) this.aliases.set(location, found.location);
    return { location: found.location, identity: content, revision, snapshot };
  }

  /** With the edits so far. Unsaved text counts only if the draft has edited it. */
  async readBytes(location: string): Promise<Uint8Array> {
    const found = await this.fileAt(location);
    const { content } = existing(found);
    return content.edited ? bytesAfter(content.edited, found.location) : content.bytes();
  }

  /** That of `DraftText`, without reading the file. */
  async identityOf(location: string): Promise<object | undefined> {
    return (await this.fileAt(location)).node?.content;
  }

  /** Lets go of a text that was only looked at, so that a search holds no more than it changes. */
  release({ identity }: DraftText): void {
    (identity as Content).release();
  }

  /** Parts are added one by one, but what they will ask the disk can be read all at once. */
  async prefetch(wanted: readonly { location: string; text?: boolean }[], signal?: AbortSignal): Promise<void> {
    await mapBounded(wanted, async ({ location, text }) => {
      if (!signal?.aborted) await (text ? this.read(location) : this.exists(location)).catch(() => undefined);
    });
  }

  /** The location that a name of the author's own stands for, which stays the same through the whole change. */
  async locate(name: string, lookUp: () => Promise<string>): Promise<string> {
    const location = this.aliases.get(name) ?? (await lookUp());
    this.aliases.set(name, location);
    return location;
  }

  /** What `locate` gave for a name, or where `read` found it. */
  locationNamed(name: string): string | undefined {
    return this.aliases.get(name);
  }

  /**
   * Never throws for a fault of the part: that is its `problem`, and the later parts go on as if it had none.
   * @param needs Earlier parts that it is of no use without, beyond those that the draft sees for itself.
   */
  async add(part: Part, needs: Iterable<PlannedPart> = []): Promise<PlannedPart> {
    if (pacer.due) await pacer.rest();
    const planned: PlannedPart = {
      index: this.parts.length,
      part,
      needs: new Set(needs),
      location: locationOfPart(part),
    };
    this.parts.push(planned);
    try {
      if (part.kind === 'text') await this.addEdit(part, planned);
      else if (part.kind === 'refused') await this.refuse(part, planned);
      else await this.files.play(part, planned);
    } catch (error) {
      planned.problem = { ...toProblem(error, planned.location), part: planned.index };
    }
    planned.needs.delete(planned);
    return planned;
  }

  async addAll(parts: readonly Part[], signal?: AbortSignal): Promise<void> {
    // The edits at the end may be of files that are there only once the parts before them are done.
    const edits = parts.findLastIndex(({ kind }) => kind !== 'text') + 1;
    for (const run of [parts.slice(0, edits), parts.slice(edits)]) {
      await this.prefetch(run.flatMap(locationsToRead), signal);
      for (const part of run) if (!signal?.aborted) await this.add(part);
    }
  }

  /** Adds a part in which each replacement can be ticked by itself. Undefined if there are none. */
  async edit(
    { location, revision: base }: DraftText,
    replacements: Parameters<typeof stepOf>[0],
    needs?: Iterable<PlannedPart>,
  ): Promise<PlannedPart | undefined> {
    return replacements.length > 0
      ? this.add({ kind: 'text', location, base, steps: [stepOf(replacements)] }, needs)
      : undefined;
  }

  /** What it takes to do all parts, or all that is in the way. */
  plan(): Promise<Plan> {
    return this.workOut(true);
  }

  /** Like `plan`, for a preview, which has no use for the new bytes. */
  check(): Promise<Omit<Plan, 'operations'>> {
    return this.workOut(false);
  }

  /** What the parts come to, file by file, however often they move or rewrite one. */
  async effects(): Promise<FileEffect[]> {
    return effectsOn(this.tree, [...this.files.touched, ...this.editedNodes().map(({ node }) => node)]);
  }

  private async workOut(withBytes: boolean): Promise<Plan> {
    const problems = this.parts.flatMap(({ problem }) => problem ?? []);
    const budget = new Budget(this.files.budget.left);
    const [edited, operations]: [EditedFile[], Operation[]] = [[], []];
    for (const { node, text } of this.editedNodes()) {
      if (pacer.due) await pacer.rest();
      let problem: Problem | undefined;
      try {
        const operation = await this.operationFor(node, text, budget, withBytes);
        if (operation) operations.push(operation);
      } catch (error) {
        problems.push((problem = { ...toProblem(error, this.tree.locationOf(node)), part: text.last?.planned.index }));
      }
      edited.push({
        text,
        problem,
        origin: node.content.written ? undefined : node.origin?.location,
        asFound: node.origin,
        names: this.tree.namesOf(node.content).flatMap(({ origin }) => origin?.location ?? []),
        madeBy: node.origin ? undefined : node.positions[0]?.by,
        placedBy: this.files.touched.size > 0 ? node.placedBy : [],
        locationWith: (isOn) => this.tree.locationOf(node, isOn),
      });
    }
    // Editors come last: they are the part that a crash can least be recovered from.
    const [onDisk, inEditors] = ['write', 'edit'].map((own) => operations.filter(({ kind }) => kind === own));
    return { operations: this.files.operations.concat(present(onDisk), present(inEditors)), problems, edited };
  }

  private async addEdit(part: TextPart, planned: PlannedPart): Promise<void> {
    const found = await this.fileAt(part.location, planned);
    const { content } = existing(found);
    planned.location = found.location;
    if (content.settledBy) planned.needs.add(content.settledBy);
    try {
      const text = await content.text(found.location);
      if (!part.base.hasText(text.revision)) throw stale(content.origin?.location ?? found.location);
      const revision = text.revision.after(part.steps);
      const last = { planned, stepCount: part.steps.length, previous: text.last };
      const edited = { ...text, revision, last, saveMode: part.saveMode ?? text.saveMode };
      if (part.verbatim && !keepsLineEnds(edited)) throw stale(found.location);
      content.edited = edited;
      this.files.edited.add(content);
    } catch (error) {
      content.settledBy = planned;
      throw error;
    }
  }

  private async refuse(
    { location, reason, problem = 'invalid', holds = [] }: RefusedPart,
    planned: PlannedPart,
  ): Promise<void> {
    for (const held of holds.filter((each) => !isUntitled(each))) {
      const found = await this.files.find(held, true, planned).catch(() => undefined);
      if (found) await this.tree.claim(found, planned, false);
      if (found?.node) found.node.content.settledBy = planned;
      if (found && held === location) planned.location = found.location;
    }
    throw new ProblemError(problem, reason);
  }

  /** Throws if something other than a file is there. */
  private async fileAt(location: string, planned?: PlannedPart): Promise<Lookup> {
    if (isUntitled(location)) {
      const node = this.tree.untitled(location);
      return { location, node, base: node, names: [], needs: [] };
    }
    const found = await (planned ? this.files.find(location, true, planned) : this.tree.find(location, true));
    if (found.node) assertMayHoldText(found.location, found.node.type, 0);
    return found;
  }

  /** Each edited file that is left at the end, under the first of its names that is. */
  private editedNodes(): { node: DraftNode; text: EditedText }[] {
    return [...this.files.edited].flatMap((content) => {
      const node = this.tree.namesOf(content).find(({ exists }) => exists);
      return node && content.edited ? { node, text: content.edited } : [];
    });
  }

  private async operationFor(
    node: DraftNode,
    text: EditedText,
    budget: Budget,
    withBytes: boolean,
  ): Promise<Operation | undefined> {
    const { origin } = node;
    const location = this.tree.locationOf(node);
    const size = withBytes ? undefined : plainWriteSize(text);
    const operation = size === undefined ? await textOperation(text, location) : undefined;
    if (!operation && !size) return undefined;
    if (this.unsaved.in(origin).some((editor) => !editor.text))
      throw unsaved(present(origin).location, 'would be edited');
    if (origin?.stat?.readOnly) throw readOnly(origin.location);
    if (origin && this.world.editors.isLocked(origin.location)) throw locked(origin.location);
    budget.spend(
      size ??
        (operation?.kind === 'write' ? operation.before.length + operation.after.length : text.revision.length * 6),
      location,
    );
    return operation;
  }
}

export function locationsToRead(
  part: { kind: string } & ({ location: string } | { from: string; to: string }),
): { location: string; text?: boolean }[] {
  return 'from' in part
    ? [{ location: part.from }, { location: part.to }]
    : [{ location: part.location, text: part.kind === 'text' }];
}

function keepsLineEnds({ editorLineEnd, revision }: EditedText): boolean {
  return editorLineEnd === undefined || withLineEnds(revision.text, editorLineEnd) === revision.text;
}
