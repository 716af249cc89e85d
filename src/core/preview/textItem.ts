import { asWritten } from '../changes/draft/textOperation';
import type { TextSnapshot } from '../changes/text/snapshot';
import type { Problem } from '../changes/parts';
import { applyReplacements, type Replacement } from '../edits/replacements';
import { Steps, type Evaluation } from '../edits/steps';
import type { EditGroup, Step } from '../edits/types';
import { joined } from '../util/collections';
import type { Ticks } from './ticks';

/** The steps of one text part, with a tick for each of their groups. */
export interface TickedSteps {
  readonly part: number;
  readonly steps: readonly Required<Step>[];
  readonly ticks: readonly number[];
  /** For each step, how many of its groups the change's author gave. They come first. */
  readonly given: readonly number[];
}

/** The edits of one file in a preview. Nothing is worked out before it is asked for. */
export class TextItem {
  readonly kind = 'text';
  readonly ticks: readonly number[];
  readonly groups: readonly EditGroup[];
  problem: Problem | undefined;
  private prepared: Steps | undefined;
  private evaluated: Evaluation | undefined;

  /** @param origin Where the file is now; undefined if the change makes it. */
  constructor(
    readonly location: string,
    readonly origin: string | undefined,
    readonly base: TextSnapshot,
    readonly sources: readonly TickedSteps[],
    private readonly states: Ticks,
  ) {
    this.ticks = joined(sources, ({ ticks }) => ticks);
    this.groups = joined(sources, ({ steps }) => joined(steps, ({ groups }) => groups));
  }

  get steps(): Steps {
    return (this.prepared ??= new Steps(
      this.base.text,
      this.sources.flatMap(({ steps }) => steps),
    ));
  }

  /** Whether one of its groups can be held back by another. */
  get intricate(): boolean {
    const steps = this.sources.flatMap((source) => source.steps);
    const flat = ({ edit, groups }: Required<Step>): boolean =>
      groups.length === (edit.children?.length ?? 1) &&
      groups.every(({ edits }) => edits.length === 1) &&
      (edit.children ?? []).every((child) => !child.children && !('pair' in child));
    return steps.length > 1 || !steps.every(flat);
  }

  /** Whether its encoding could refuse some text. */
  get mayNotEncode(): boolean {
    const { file } = this.base;
    return file !== undefined && (file.lossy || !file.encoding.startsWith('utf'));
  }

  get evaluation(): Evaluation {
    return (this.evaluated ??= this.steps.evaluate((group) => this.isTicked(group)));
  }

  /** What Apply does to the base text. */
  get replacements(): readonly Replacement[] {
    return asWritten(this.base, this.evaluation.replacements);
  }

  get textAfter(): string {
    return applyReplacements(this.base.text, this.replacements);
  }

  isTicked(group: number): boolean {
    return this.states.isOn(this.ticks[group] ?? -1);
  }

  /** The ticks of the groups that are on but depend on one that is not. */
  blockedTicks(): Set<number | undefined> {
    const asGiven = this.groups.every(({ enabled }, group) => enabled !== false && this.isTicked(group));
    return new Set(
      asGiven || !this.intricate ? [] : [...this.evaluation.blocked.keys()].map((group) => this.ticks[group]),
    );
  }

  /** Its ticks as the API numbers them: the author's groups, then the edits that were in none. */
  ticksByIndex(): number[] {
    const given = this.sources.flatMap((source) =>
      source.steps.flatMap(({ groups }, step) => groups.map((_, group) => group < (source.given[step] ?? 0))),
    );
    return [...this.ticks.filter((_, group) => given[group]), ...this.ticks.filter((_, group) => !given[group])];
  }

  ticksChanged(): void {
    this.evaluated = undefined;
  }
}
