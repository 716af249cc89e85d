import { setImmediate } from 'node:timers/promises';
import type * as vscode from 'vscode';
import { failure, type Result } from '../../core/changes/problems';
import { decisionsOf, noDecisions, restoreDecisions, type Decisions } from '../../core/preview/decisions';
import type { Naming } from '../../core/preview/partItems';
import type { Changed, Item, Proposal } from '../../core/preview/proposal';
import type { TextItem } from '../../core/preview/textItem';
import { wordingsOf } from '../../core/preview/wordings';
import { messageOf, refuse } from '../../core/storage/errors';
import { disposeAll } from '../../core/util/events';
import { counted } from '../../core/util/words';
import { AppliedChange } from '../changes/appliedChange';
import type { ChangeService } from '../changes/changeService';
import { logError, showError } from '../platform/log';
import { AppliedPage, whatIsDone } from './appliedPage';
import { applyProposal } from './applyProposal';
import { computeLive, computeProposal, type Compute } from './computeProposal';
import { NewErrors } from './newErrors';
import { namingOf } from './previewActions';
import type { PreviewDocuments } from './previewDocuments';
import type { PreviewPanel } from './previewPanel';
import { PreviewSaver } from './previewSaver';
import { actionsFor, type Recipe } from './recipe';
import { ReviewPage } from './reviewPage';
import type { ReviewServices } from './reviewServices';
import { StaleWatch } from './staleWatch';

/** The life of one change under review, from its first showing until it is applied or discarded. */
export class PreviewSession implements vscode.Disposable {
  readonly changes: ChangeService;
  readonly documents: PreviewDocuments;
  readonly naming: Naming;
  readonly page: ReviewPage;
  readonly saver: PreviewSaver;
  applied: AppliedPage | undefined;
  /** Whether the user has ticked or reworded anything, which closing the tab would lose. */
  hasDecisions: boolean;
  /** False while only the beginning of a long change shows. */
  whole: boolean;
  private watch: StaleWatch | undefined;
  private busy: string | undefined;
  private failure: string | undefined;
  private readonly ended = new AbortController();
  private search: AbortController | undefined;
  /** Resolves once `working` has ended. */
  private worked: Promise<unknown> = Promise.resolve();
  private decide: (applied: Proposal | undefined) => void = () => undefined;
  /** Resolves to what was applied, or to undefined once the review has ended without that. */
  readonly outcome = new Promise<Proposal | undefined>((resolve) => (this.decide = resolve));

  constructor(
    services: ReviewServices,
    readonly panel: PreviewPanel,
    private current: Proposal,
    readonly recipe: Recipe,
    /** What the user has decided of edits that are not on screen, and that the next result may have. */
    public carried = noDecisions,
  ) {
    ({ changes: this.changes, documents: this.documents } = services);
    this.whole = !recipe.beginning;
    this.hasDecisions = carried.ticks.length + carried.wordings.length > 0;
    this.saver = new PreviewSaver(services.store, panel.id, recipe);
    this.naming = namingOf(this.changes);
    this.page = new ReviewPage(panel, this.naming, services, () => ({
      actions: actionsFor(recipe, this.current),
      switches: recipe.switches?.map((each) => ({ label: each.label, on: each.isOn() })) ?? [],
      busy: this.busy,
      failure: this.failure ?? recipe.past?.change.failure,
      fate: recipe.past && `${recipe.past.change.undone ? 'Undone; was applied' : 'Applied'} ${recipe.past.time}`,
      search: recipe.live?.status,
    }));
    recipe.past?.change.onDidChange(() => this.page.update());
  }

  get proposal(): Proposal {
    return this.current;
  }

  /** Resolves once the work under way, such as a recompute, has ended. */
  get settled(): Promise<unknown> {
    return this.worked;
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
  async start(whole?: Compute): Promise<boolean> {
    const { beginning, live, startsLive, given } = this.recipe;
    this.sendQuery();
    if (given) {
      await this.showResultOf(given).catch((error: unknown) => {
        this.close();
        throw error;
      });
      return this.pending && this.whole;
    }
    if (live && startsLive) void this.follow(live.take(live.form.query, 0, this.current));
    if (startsLive)
      return this.page
        .show(this.current)
        .then(() => this.panel.painted())
        .then(() => true);
    if (this.hasDecisions) await this.working('Restoring…', () => this.carryOver(this.current, this.carried));
    if (!beginning || !whole) return this.show().then(() => true);
    const { name } = this.current.refactoring;
    this.busy = `Checking ${counted(beginning.partCount, 'change')}…`;
    this.panel.setTitle(`Preview: ${name}`);
    try {
      await this.page.show(this.current);
      const proposal = await computeProposal(name, whole, this.ended.signal);
      if (proposal) await this.switchTo(proposal);
    } finally {
      if (!this.whole) this.close();
    }
    return this.whole;
  }

  /** In place of `start`, for a proposal whose tab was closed. A search runs again, as it may have been under way. */
  async resume(): Promise<void> {
    const { live } = this.recipe;
    [this.whole, this.hasDecisions] = [true, true];
    this.sendQuery();
    if (live) return this.follow(live.again(this.current));
    await this.show();
    this.suspect(this.current.items);
  }

  sendQuery(): void {
    const { live } = this.recipe;
    if (live) this.panel.post({ type: 'query', ...live.form });
  }

  /** Shows the result of a new query in place of any other. From this call until that is whole, nothing can be applied. */
  async follow(compute: Compute): Promise<void> {
    await this.showResultOf(compute).catch((error: unknown) => {
      this.busy = 'The search failed.';
      this.fail(error);
    });
  }

  setTicks(ticks: Iterable<number>, on: boolean): void {
    if (!this.idle || this.current.isReadOnly) return;
    const changed = this.current.setTicks(ticks, on);
    this.decided(changed);
    // Whether a name is free depends on the other file operations that are ticked.
    this.suspect([...changed.keys()].filter((item) => item.kind === 'part' || item.problem));
  }

  /** Undefined gives the edit its own text back. */
  reword(item: TextItem, tick: number, text: string | undefined): void {
    if (!this.idle || this.current.isReadOnly)
      refuse(
        'This preview takes no edits now: it is being worked out, is only a search, or has been applied or discarded.',
      );
    this.decided(this.current.reword(item, item.groupOf(tick), text));
    // Its encoding may not hold the new text.
    this.suspect([item]);
  }

  /** Has these items checked again. */
  suspect(items: readonly Item[]): void {
    this.watch?.suspect(items);
  }

  async apply(): Promise<Result> {
    if (this.idle && this.current.refactoring.matchesOnly)
      return failure({ kind: 'invalid', message: 'This is a search, which changes nothing. Give it a replacement.' });
    if (!this.idle || this.current.isReadOnly)
      return failure({
        kind: 'invalid',
        message: 'This preview is being applied, or has been applied or discarded. Start a new one.',
      });
    const { current: proposal, changes, panel } = this;
    const wasInFront = panel.isVisible;
    this.watch?.dispose();
    const { result, record, done, newErrors } = await this.working('Applying…', async () => {
      const active = proposal.items.filter((item) => proposal.activeCount(item) > 0);
      const before = {
        done: await whatIsDone(proposal, active, this.naming),
        newErrors: new NewErrors(changes, active),
      };
      // If the window ends meanwhile, an applied change must not come back as pending.
      await this.saver.forget();
      const application = await applyProposal(changes.engine, proposal);
      this.failure = application.failure;
      this.page.update(application.changed);
      return { ...application, ...before };
    });
    // An editor that followed a move may have come before it.
    if (wasInFront) panel.bringToFront();
    if (!result.ok) {
      this.saver.request(proposal, this.carried);
      this.startWatching(false);
      return result;
    }
    this.decide(proposal);
    this.saver.end();
    this.documents.release(proposal.items);
    this.applied = new AppliedPage(
      changes,
      panel,
      done,
      record === undefined ? record : new AppliedChange(changes, record),
      newErrors,
    );
    if (this.disposed) this.applied.dispose();
    else this.applied.send();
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
      if (proposal) await this.carryOver(proposal, keepTicks ? await decisionsOf(previous, this.carried) : noDecisions);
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
  close(): void {
    if (!this.disposed) this.panel.panel.dispose();
  }

  dispose(): void {
    this.ended.abort();
    // An Apply that is under way goes on without its tab.
    void this.worked.then(() => this.decide(undefined));
    disposeAll([this.recipe.live, this.recipe.past?.change, this.watch, this.applied]);
    this.documents.release(this.current.items);
  }

  private get disposed(): boolean {
    return this.ended.signal.aborted;
  }

  private async showResultOf(compute: Compute): Promise<void> {
    this.search?.abort();
    const signal = AbortSignal.any([(this.search = new AbortController()).signal, this.ended.signal]);
    this.whole = false;
    await this.worked;
    if (signal.aborted || !this.pending) return;
    const report = (message: string): void => ((this.busy = `Searching: ${message}`), this.page.update());
    [this.busy, this.failure] = ['Searching…', undefined];
    this.watch?.dispose();
    this.page.dropColours();
    this.page.update();
    const proposal = await computeLive(compute, signal, report, (soFar) => void this.page.show(soFar));
    if (!proposal) return;
    // The search itself carries the ticks from query to query.
    const wordings = [...this.carried.wordings, ...(await wordingsOf(this.current))];
    const { left, warning } = await restoreDecisions(proposal, { ...this.carried, wordings }, this.naming);
    if (signal.aborted) return;
    this.carried = { ...left, ticks: [] };
    this.failure = proposal.items.length > 0 ? warning : undefined;
    await this.switchTo(proposal);
  }

  private async carryOver(proposal: Proposal, decisions: Decisions): Promise<void> {
    ({ left: this.carried, warning: this.failure } = await restoreDecisions(proposal, decisions, this.naming));
  }

  private decided(changed: Changed): void {
    this.failure = undefined;
    this.hasDecisions ||= changed.size > 0;
    this.page.update(changed);
    this.documents.ticksChanged(changed.keys());
    this.saver.request(this.current, this.carried);
  }

  private async show(): Promise<void> {
    const { current } = this;
    this.saver.request(current, this.carried);
    const { name, matchesOnly, readEarlier } = current.refactoring;
    this.panel.setTitle(matchesOnly ? name : `${this.recipe.past ? 'History' : 'Preview'}: ${name}`);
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

  private startWatching(lookAgain = true): void {
    if (!this.idle || this.recipe.past) return;
    this.watch?.dispose();
    this.watch = new StaleWatch(this.changes, this.current, (changed) => this.page.update(changed));
    this.watch.start(lookAgain).catch(logError);
  }
}
