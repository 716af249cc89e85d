import type { EditedFile } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import { asWritten, forSnapshot } from '../changes/draft/textOperation';
import type { TextPart } from '../changes/parts';
import type { Problem } from '../changes/problems';
import { isTarget, type EditNode } from '../edits/editTree';
import { arePlain, type Group } from '../edits/groups';
import { Knots, type Knot, type Rewording } from '../edits/knots';
import { lineEndNear, Lines, withLineEnds } from '../edits/lines';
import { applyReplacements, toEdit, type Replacement } from '../edits/replacements';
import { Revision } from '../edits/revision';
import { actsOnText, outermostEdits } from '../edits/selection';
import type { Slices } from '../edits/slices';
import type { FirstEdit } from '../edits/steps';
import { atOnce, paced, type Work } from '../util/async';
import { firstIndex, getOrCreate, joined, present } from '../util/collections';
import type { Ticks } from './ticks';

/** The groups of one text part, step by step, and their ticks. A copy of the file shares them. */
export interface TickedPart {
  readonly planned: PlannedPart;
  readonly steps: readonly (readonly Group[])[];
  readonly ticks: readonly number[];
}

/** What a group of edits is to say in place of its first text. */
export interface Wording {
  /** One for each of its edits. Without them, the file keeps what it has there. */
  readonly texts?: readonly string[];
  /** What the user should know of it. */
  readonly remark?: string;
}

const mixedEncodings =
  'This file is not valid UTF-8, but the new text will be written as that. If it has another encoding, set files.encoding first.';

/** The edits of one file in a preview. Nothing is worked out before it is asked for, and a tick redoes only its knot. */
export class TextItem {
  readonly kind = 'text';
  /** One for each group, rising. */
  readonly ticks: readonly number[];
  readonly groups: readonly Group[];
  /** Where the file ends up, as the moves are ticked now. */
  location: string;
  problem: Problem | undefined;
  /** The groups that will not be applied: those that are off, and those that depend on one. */
  private readonly inactive = new Set<number>();
  /** The groups that change nothing as they are worded now. They neither show nor count. */
  private readonly idle = new Set<number>();
  /** The texts that edits have been given to follow other parts, and those that the user has given, which win. */
  private followed: Map<EditNode, string> | undefined;
  private usersOwn: Map<EditNode, string> | undefined;
  private readonly rewording: Rewording = (edit) => this.usersOwn?.get(edit) ?? this.followed?.get(edit);
  /** For each step, the text that it was written for, and how many groups there are up to its end. */
  private readonly steps: readonly { readonly before: Revision; readonly end: number }[];
  private remarks: Map<number, string> | undefined;
  private readonly evaluations = new Map<Knot, ReturnType<Knot['evaluate']>>();
  private readonly plain: boolean;
  private untangled: Knots | undefined;
  private indexed: number[] | undefined;
  private asGiven = true;
  private made = true;

  constructor(
    readonly file: EditedFile,
    readonly sources: readonly TickedPart[],
    private readonly states: Ticks,
  ) {
    const steps = joined(sources, (source) => source.steps);
    this.ticks = joined(sources, ({ ticks }) => ticks);
    this.groups = joined(steps, (groups) => groups);
    let end = 0;
    this.steps = file.text.revision.steps.map(({ before }, step) => ({
      before,
      end: (end += present(steps[step]).length),
    }));
    this.location = file.locationWith(() => true);
    this.plain = steps.length === 1 && arePlain(this.groups);
    if (this.groups.some(({ enabled }) => !enabled)) this.switched([...this.groups.keys()]);
  }

  /** The text that the edits refer to. */
  get textBefore(): Slices {
    return this.file.text.revision.originalSlices;
  }

  get textAfter(): string {
    const { text } = this.file;
    return this.activeCount === 0
      ? text.snapshot.text
      : applyReplacements(this.textBefore, asWritten(text, this.replacements));
  }

  /** The same whichever moves are ticked, and across a recompute. */
  get lastingName(): string {
    return this.file.origin ?? this.file.locationWith(() => false);
  }

  get unsaved(): boolean {
    return this.file.text.snapshot.document?.dirty === true;
  }

  get activeCount(): number {
    return this.made ? this.groups.length - this.inactive.size : 0;
  }

  /** How many groups there are to tick. */
  get size(): number {
    return this.groups.length - this.idle.size;
  }

  get follows(): boolean {
    return this.followed !== undefined;
  }

  /** The groups that the user has reworded. */
  get reworded(): number[] {
    return this.usersOwn?.size ? [...this.groups.keys()].filter((group) => this.isReworded(group)) : [];
  }

  get knots(): Knots {
    return (this.untangled ??= atOnce(this.untangle()));
  }

  /** Works out `knots` with pauses, which is worth it for a file of many edits. */
  async prepare(): Promise<void> {
    const knots = this.untangled ?? (await paced(this.untangle()));
    this.untangled ??= knots;
  }

  isTicked(group: number): boolean {
    return this.states.isOn(present(this.ticks[group]));
  }

  isActive(group: number): boolean {
    return this.made && !this.inactive.has(group);
  }

  isIdle(group: number): boolean {
    return this.idle.has(group);
  }

  /** Each once. */
  remarksOn(groups?: ReadonlySet<number>): string[] {
    const own = [...(this.remarks ?? [])].filter(([group]) => groups?.has(group) !== false);
    const remarks = own.sort(([a], [b]) => a - b).map(([, remark]) => remark);
    return [...new Set(remarks), ...(this.mixesEncodings ? [mixedEncodings] : [])];
  }

  /** As it is worded now. */
  firstEditOf(group: number): FirstEdit | undefined {
    const edit = this.knots.knotOf(group).firstEditOf(group);
    const [node] = this.nodesOf(group);
    return edit && { ...edit, text: (node && this.rewording(node)) ?? edit.text };
  }

  /** What a group does as it is worded now, in the text that its step was written for. */
  editsOf(group: number): { text: Slices; edits: Replacement[] } {
    const text = present(this.steps[this.stepOf(group)]).before.slices;
    const edits = this.nodesOf(group).map((node) => {
      const source = isTarget(node) ? node.partner : node.kind === 'copySource' ? node : undefined;
      const own = source ? text.slice(source.start, source.end) : node.text;
      return { start: node.start, end: node.end, text: this.rewording(node) ?? own };
    });
    return { text, edits };
  }

  /** Where in `textBefore` a group begins. */
  startOf(group: number): number {
    return (this.plain ? this.nodesOf(group)[0]?.start : this.knots.knotOf(group).stretchesOf(group)[0]?.[0]) ?? 0;
  }

  isReworded(group: number): boolean {
    const { usersOwn } = this;
    return usersOwn !== undefined && this.nodesOf(group).some((node) => usersOwn.has(node));
  }

  /** Undefined if the user may give it another text. */
  whyNotReworded(group: number): string | undefined {
    const [node, other] = this.nodesOf(group);
    if (!node || other || node.children.length > 0) return 'It is not one edit in one place.';
    if (node.partner) return 'It moves or copies text.';
    const last = this.plain ? group : present(this.knots.knotOf(group).groups.at(-1));
    if (this.stepOf(last) !== this.stepOf(group)) return 'A later step edits its result.';
    for (let above = node.parent; above; above = above.parent) if (actsOnText(above)) return 'It lies in another edit.';
    return undefined;
  }

  /** Only for a group that may be reworded. Undefined gives it its own text back. Call `switched` afterwards. */
  reword(group: number, wording: string | undefined): void {
    const node = present(this.nodesOf(group)[0]);
    this.usersOwn?.delete(node);
    if (wording === undefined) return;
    const { text, edits } = this.editsOf(group);
    const own = /[\r\n]/.test(wording) ? withLineEnds(wording, lineEndNear(new Lines(text), node.start)) : wording;
    if (own !== edits[0]?.text) (this.usersOwn ??= new Map()).set(node, own);
  }

  /** Only for a file whose edits stand alone. Call `switched` afterwards. */
  follow(group: number, { texts, remark }: Wording): void {
    const { edits } = present(this.groups[group]);
    if (texts) edits.forEach((edit, index) => (this.followed ??= new Map()).set(edit, present(texts[index])));
    if (texts) this.idle.delete(group);
    else this.idle.add(group);
    if (remark === undefined) this.remarks?.delete(group);
    else (this.remarks ??= new Map()).set(group, remark);
  }

  groupOf(tick: number): number {
    return firstIndex(this.ticks, (each) => each >= tick);
  }

  /** For a group that is ticked and cannot apply, the group that is the reason, if there is one. */
  blockOf(group: number): { cause: number | undefined } | undefined {
    const blocked = this.plain ? undefined : this.evaluationOf(this.knots.knotOf(group)).blocked;
    return blocked?.has(group) ? { cause: blocked.get(group) } : undefined;
  }

  evaluationOf(knot: Knot): ReturnType<Knot['evaluate']> {
    return getOrCreate(this.evaluations, knot, () =>
      knot.evaluate(
        (group) => this.isTicked(group) && !this.idle.has(group),
        this.followed || this.usersOwn ? this.rewording : undefined,
      ),
    );
  }

  /** Its ticks as the API numbers them: the author's groups, then the edits that were in none. */
  ticksByIndex(): readonly number[] {
    const those = (given: boolean): number[] => this.ticks.filter((_, group) => this.groups[group]?.given === given);
    const all = (this.indexed ??= those(true).concat(those(false)));
    return this.idle.size === 0 ? all : all.filter((tick) => !this.idle.has(this.groupOf(tick)));
  }

  /** Call when ticks have changed. Gives the groups that may look different now. */
  switched(groups: readonly number[]): readonly number[] {
    this.asGiven = false;
    const knots = this.plain && !this.untangled ? undefined : new Set(groups.map((group) => this.knots.knotOf(group)));
    for (const knot of knots ?? []) this.evaluations.delete(knot);
    const affected = knots ? [...knots].flatMap((knot) => knot.groups) : groups;
    for (const group of affected) {
      if (this.isTicked(group) && !this.idle.has(group) && !this.blockOf(group)) this.inactive.delete(group);
      else this.inactive.add(group);
    }
    return affected;
  }

  /** Call when a part that places the file has been switched. Gives the groups that may look different now. */
  relocate(isOn: (part: PlannedPart) => boolean): readonly number[] {
    const { file, made } = this;
    this.location = file.locationWith(isOn);
    this.made = !file.madeBy || isOn(file.madeBy);
    return made === this.made ? [] : [...this.groups.keys()];
  }

  /** The ticked edits as one part, tied to the text that was shown. If none is ticked, all of them. */
  toPart(location: string): TextPart {
    const { text } = this.file;
    const replacements = forSnapshot(text, this.activeCount > 0 ? this.replacements : text.revision.replacements);
    const base = Revision.of(text.snapshot.text);
    return {
      kind: 'text',
      location,
      base,
      steps: [{ edit: toEdit(replacements) }],
      saveMode: text.saveMode === 'save' ? 'saveAsShown' : text.saveMode,
      verbatim: true,
    };
  }

  private get replacements(): readonly Replacement[] {
    if (this.asGiven) return this.file.text.revision.replacements;
    return this.knots.all.flatMap((knot) => this.evaluationOf(knot).replacements).sort((a, b) => a.start - b.start);
  }

  /** Such a file is mostly in an older encoding, in which its readers will take the new bytes for other characters. */
  private get mixesEncodings(): boolean {
    const { file } = this.file.text.snapshot;
    if (!file?.lossy || !file.encoding.startsWith('utf8') || this.activeCount === 0) return false;
    const mixes = ({ start, end, text }: Replacement): boolean =>
      /\P{ASCII}/u.test(text) && text !== this.textBefore.slice(start, end);
    return this.asGiven
      ? this.replacements.some(mixes)
      : this.knots.all.some((knot) => this.evaluationOf(knot).replacements.some(mixes));
  }

  private stepOf(group: number): number {
    return firstIndex(this.steps, ({ end }) => end > group);
  }

  private nodesOf(group: number): readonly EditNode[] {
    return joined(present(this.groups[group]).edits, (edit) => outermostEdits(edit));
  }

  private untangle(): Work<Knots> {
    return Knots.of(
      this.file.text.revision,
      joined(this.sources, ({ steps }) => steps),
    );
  }
}
