import { setImmediate } from 'node:timers/promises';
import type * as vscode from 'vscode';
import { failure, type Result } from '../../core/changes/problems';
import { choicesOf, restoreChoices } from '../../core/preview/choices';
import type { Finished } from '../../core/preview/messages';
import type { Naming } from '../../core/preview/partItems';
import type { Item, Proposal } from '../../core/preview/proposal';
import { messageOf } from '../../core/storage/errors';
import { counted } from '../../core/util/words';
import type { ChangeService } from '../changes/changeService';
import { logError, showError } from '../platform/log';
import { AppliedPage, whatWasDone } from './appliedPage';
import { applyProposal } from './applyProposal';
import { computeLive, computeProposal, type Compute } from './computeProposal';
import { namingOf } from './previewActions';
import type { PreviewDocuments } from './previewDocuments';
import type { PreviewPanel } from './previewPanel';
import { actionsFor, type Recipe } from './recipe';
import { ReviewPage } from './reviewPage';
import { StaleWatch } from './staleWatch';

/** The life of one change under review, from its first showing until it is applied or discarded. */
export class PreviewSession implements vscode.Disposable {
  readonly naming: Naming;
  readonly page: ReviewPage;
  applied: AppliedPage | undefined;
  /** False while only the beginning of a long change shows. */
  whole: boolean;
  private watch: StaleWatch | undefined;
  private busy: string | undefined;
  private failure: string | undefined;
  private readonly ended = new AbortController();
  private search: AbortController | undefined;
  /** Resolves once `working` has ended. */
  private worked: Promise<unknown> = Promise.resolve();

  constructor(
    readonly changes: ChangeService,
    readonly documents: PreviewDocuments,
    readonly panel: PreviewPanel,
    private current: Proposal,
    readonly recipe: Recipe,
  ) {
    this.whole = !recipe.beginning;
    this.naming = namingOf(changes);
    this.page = new ReviewPage(panel, this.naming, () => ({
      actions: actionsFor(recipe, this.current),
      switches: recipe.switches?.map((each) => ({ label: each.label, on: each.isOn() })) ?? [],
      busy: this.busy,
      failure: this.failure,
      search: recipe.live?.status,
    }));
  }

  get proposal(): Proposal {
    return this.current;
  }

  get pending(): boolean {
    return !this.applied && !this.disposed;
  }

  /** Whether it takes ticks and actions now. */
  get idle(): boolean {
    return this.pending && this.whole && !this.busy;
  }

  /**
   * Resolves once the page shows the whole change; to false, with the tab closed, if the user cancels before.
   * @param whole Works all of it out, if the session was given only the beginning.
   */
  async start(whole: Compute): Promise<boolean> {
    const { beginning, live, startsLive } = this.recipe;
    this.sendQuery();
    if (live && startsLive) void this.follow(live.take(live.form.query, 0, this.current));
    if (startsLive)
      return this.page
        .show(this.current)
        .then(() => this.panel.painted())
        .then(() => true);
    if (!beginning) return this.show().then(() => true);
    const { name } = this.current.refactoring;
    this.busy = `Checking ${counted(beginning.partCount, 'change')}…`;
    this.panel.setTitle(`Preview: ${name}`);
    try {
      await this.page.show(this.current);
      const proposal = await computeProposal(name, whole, this.ended.signal);
      if (proposal) await this.switchTo(proposal);
    } finally {
      if (!this.whole) this.discard();
    }
    return this.whole;
  }

  sendQuery(): void {
    const { live } = this.recipe;
    if (live) this.panel.post({ type: 'query', ...live.form });
  }

  /** Shows the result of a new query in place of any other. From this call until that is whole, nothing can be applied. */
  async follow(compute: Compute): Promise<void> {
    this.search?.abort();
    const signal = AbortSignal.any([(this.search = new AbortController()).signal, this.ended.signal]);
    this.whole = false;
    await this.worked;
    if (signal.aborted || !this.pending) return;
    const report = (message: string): void => ((this.busy = `Searching: ${message}`), this.page.update());
    [this.busy, this.failure] = ['Searching…', undefined];
    this.watch?.dispose();
    this.page.update();
    try {
      const proposal = await computeLive(compute, signal, report, (soFar) => void this.page.show(soFar));
      if (proposal) await this.switchTo(proposal);
    } catch (error) {
      this.busy = 'The search failed.';
      this.fail(error);
    }
  }

  setTicks(ticks: Iterable<number>, on: boolean): void {
    if (!this.idle) return;
    const changed = this.current.setTicks(ticks, on);
    this.failure = undefined;
    this.page.update(changed);
    this.documents.ticksChanged(changed.keys());
    // Whether a name is free depends on the other file operations that are ticked.
    this.suspect([...changed.keys()].filter((item) => item.kind === 'part' || item.problem));
  }

  /** Has these items checked again. */
  suspect(items: readonly Item[]): void {
    this.watch?.suspect(items);
  }

  async apply(): Promise<Result> {
    if (this.idle && this.current.refactoring.matchesOnly)
      return failure({ kind: 'invalid', message: 'This is a search, which changes nothing. Give it a replacement.' });
    if (!this.idle)
      return failure({
        kind: 'invalid',
        message: 'This preview is being applied, or has been applied or discarded. Start a new one.',
      });
    const { current: proposal, changes, panel } = this;
    const wasInFront = panel.isVisible;
    this.watch?.dispose();
    const { result, record } = await this.working('Applying…', async () => {
      const application = await applyProposal(changes.engine, proposal);
      this.failure = application.failure;
      this.page.update(application.changed);
      return application;
    });
    // An editor that followed a move may have come before it.
    if (wasInFront) panel.bringToFront();
    if (!result.ok) {
      this.startWatching(false);
      return result;
    }
    this.documents.release(proposal.items);
    this.applied = new AppliedPage(
      changes.engine,
      (finished) => this.showFinished(finished),
      whatWasDone(proposal, this.naming),
      record,
    );
    this.applied.send();
    this.recipe.live?.dispose();
    await this.recipe.afterApply?.().catch(showError);
    return result;
  }

  /** Shows another working-out of the change in place of this one. */
  async rework(compute: Compute | undefined, keepTicks: boolean): Promise<void> {
    if (!compute) return;
    const previous = this.current;
    const next = await this.working('Working it out…', async () => {
      const proposal = await computeProposal(previous.refactoring.name, compute, this.ended.signal);
      const doubtful = proposal && keepTicks ? await restoreChoices(proposal, await choicesOf(previous)) : 0;
      if (doubtful > 0)
        this.failure = `In ${counted(doubtful, 'changed file')}, an edit that you had unticked is no longer the same, so all that it might be is unticked. Tick what you want.`;
      return proposal;
    });
    if (next && this.pending) await this.switchTo(next);
  }

  /** Holds ticks and actions back meanwhile. */
  async working<T>(label: string, work: () => Promise<T>): Promise<T> {
    this.busy = label;
    this.failure = undefined;
    if (this.pending) this.page.update();
    try {
      const result = work();
      this.worked = result.catch(() => undefined).then(() => setImmediate());
      return await result;
    } finally {
      this.busy = undefined;
      if (this.pending) this.page.update();
    }
  }

  fail(error: unknown): void {
    logError(error);
    this.failure = messageOf(error);
    if (this.pending) this.page.update();
  }

  /** Closes the tab, unless it has gone on to show another change. */
  discard(): void {
    if (!this.disposed) this.panel.panel.dispose();
  }

  dispose(): void {
    this.ended.abort();
    this.recipe.live?.dispose();
    this.watch?.dispose();
    this.documents.release(this.current.items);
  }

  private get disposed(): boolean {
    return this.ended.signal.aborted;
  }

  private async show(): Promise<void> {
    const { current } = this;
    const { name, matchesOnly, readEarlier } = current.refactoring;
    this.panel.setTitle(matchesOnly ? name : `Preview: ${name}`);
    await this.page.show(current);
    await this.panel.painted();
    if (current === this.current) this.startWatching(!readEarlier);
  }

  private async switchTo(next: Proposal): Promise<void> {
    this.watch?.dispose();
    this.documents.release(this.current.items);
    this.current = next;
    this.whole = true;
    this.busy = undefined;
    await this.show();
  }

  private showFinished(finished: Finished): void {
    if (this.disposed) return;
    this.panel.setTitle(finished.title);
    this.panel.post({ type: 'finished', finished });
  }

  private startWatching(lookAgain = true): void {
    if (!this.idle) return;
    this.watch?.dispose();
    this.watch = new StaleWatch(this.changes, this.current, (changed) => this.page.update(changed));
    this.watch.start(lookAgain).catch(logError);
  }
}
