import type * as vscode from 'vscode';
import type { Result } from '../../core/changes/parts';
import { failure } from '../../core/changes/problems';
import type { Action, Finished, PageMessage } from '../../core/preview/messages';
import type { Item, Proposal } from '../../core/preview/proposal';
import { showProblemsOf } from '../../core/preview/recheck';
import type { Naming } from '../../core/preview/sections';
import { messageOf } from '../../core/storage/errors';
import { counted } from '../../core/util/words';
import type { ChangeService } from '../changes/changeService';
import { makeWritable, readOnlyFiles, withCancel } from '../changes/outcomes';
import { logError, showError } from '../platform/log';
import { AppliedPage, linesOfApplied } from './appliedPage';
import { computeProposal, type Compute } from './computeProposal';
import { copyAsPatch, namingOf, openAtLine, sidesOf } from './previewActions';
import type { PreviewDocuments } from './previewDocuments';
import type { PreviewPanel } from './previewPanel';
import { ReviewPage } from './reviewPage';
import { StaleWatch } from './staleWatch';

/** What a refactoring can do beyond its first result. */
export interface Recipe {
  recompute?(previous: Proposal): Compute;
  /** Asks the user for a further step. Undefined if they give up. */
  addStep?(previous: Proposal): Promise<Compute | undefined>;
  afterApply?(): Promise<unknown>;
}

/** One change under review, from its first showing until it is applied or discarded. */
export class PreviewSession implements vscode.Disposable {
  readonly naming: Naming;
  private readonly page: ReviewPage;
  private watch: StaleWatch | undefined;
  private busy: string | undefined;
  private failure: string | undefined;
  private applied: AppliedPage | undefined;
  private readonly ended = new AbortController();

  constructor(
    private readonly changes: ChangeService,
    private readonly documents: PreviewDocuments,
    readonly panel: PreviewPanel,
    private current: Proposal,
    private readonly recipe: Recipe,
  ) {
    this.naming = namingOf(changes);
    this.page = new ReviewPage(panel, this.naming, () => ({
      actions: this.actions(),
      busy: this.busy,
      failure: this.failure,
    }));
    panel.onMessage = (message) => void this.handle(message).catch((error: unknown) => this.fail(error));
  }

  get proposal(): Proposal {
    return this.current;
  }

  get pending(): boolean {
    return !this.applied && !this.disposed;
  }

  /** False while only the beginning of a long change shows. */
  get whole(): boolean {
    return !this.current.proposed.whole;
  }

  /** Resolves once the page shows the whole change; to false, with the tab closed, if the user cancels before. */
  async start(): Promise<boolean> {
    const { whole } = this.current.proposed;
    if (!whole) return this.show().then(() => true);
    this.busy = `Checking ${counted(whole.parts.length, 'change')}…`;
    this.panel.setTitle(`Preview: ${whole.name}`);
    try {
      await this.page.show(this.current);
      const proposal = await computeProposal(this.changes, whole.name, () => Promise.resolve(whole), this.ended.signal);
      if (proposal) await this.switchTo(proposal);
    } finally {
      if (!this.whole) this.discard();
    }
    return this.whole;
  }

  setTicks(ticks: Iterable<number>, on: boolean): void {
    if (this.busy || !this.pending) return;
    const changed = this.current.setTicks(ticks, on);
    this.failure = undefined;
    this.page.update(changed);
    this.documents.ticksChanged(changed);
    // Whether a name is free depends on the other file operations that are ticked.
    this.watch?.suspect([...changed].filter((item) => item.kind === 'part' || item.problem));
  }

  async apply(): Promise<Result> {
    if (this.busy || !this.pending || !this.whole)
      return failure({
        kind: 'invalid',
        message: 'This preview is being applied, or has been applied or discarded. Start a new one.',
      });
    const { current: proposal } = this;
    const { name } = proposal.proposed;
    let id: number | undefined;
    this.watch?.dispose();
    const result = await this.working('Applying…', async () => {
      const { parts, owners } = await proposal.ticked();
      const done = await withCancel(`Applying '${name}'`, (signal) =>
        this.changes.engine.perform({ name, parts }, { signal, committed: (own) => (id = own) }),
      );
      if (done.ok) return done;
      const summary = done.problems.some(({ kind }) => kind === 'leftover') ? 'Apply failed.' : 'Nothing was applied.';
      const general = done.problems.filter(({ part }) => part === undefined).map(({ message }) => message);
      this.failure = `${summary} ${general.join(' ')}`;
      this.page.update(showProblemsOf(owners, done.problems));
      return done;
    });
    if (!result.ok) {
      this.startWatching(false);
      return result;
    }
    this.documents.release(proposal.items);
    const done = { name, counts: this.page.current?.counts(true) ?? '', lines: linesOfApplied(proposal, this.naming) };
    this.applied = new AppliedPage(this.changes.engine, (finished) => this.showFinished(finished), done, id);
    this.applied.send();
    await this.recipe.afterApply?.().catch(showError);
    return result;
  }

  /** Closes the tab, unless it has gone on to show another change. */
  discard(): void {
    if (!this.disposed) this.panel.panel.dispose();
  }

  dispose(): void {
    this.ended.abort();
    this.watch?.dispose();
    this.documents.release(this.current.items);
  }

  private get disposed(): boolean {
    return this.ended.signal.aborted;
  }

  private async show(): Promise<void> {
    this.panel.setTitle(`Preview: ${this.current.proposed.name}`);
    await this.page.show(this.current);
    await this.panel.painted();
    this.startWatching();
  }

  private async switchTo(next: Proposal): Promise<void> {
    this.watch?.dispose();
    this.documents.release(this.current.items);
    this.current = next;
    this.busy = undefined;
    await this.show();
  }

  private actions(): Action[] {
    const { recipe } = this;
    const problems = this.current.items.flatMap(({ problem }) => problem ?? []);
    const offered: [Action, unknown][] = [
      ['addStep', 'addStep' in recipe],
      ['recompute', 'recompute' in recipe && problems.some(({ kind }) => kind !== 'readOnly' && kind !== 'invalid')],
      ['makeWritable', readOnlyFiles(problems).length],
    ];
    return offered.flatMap(([action, when]) => (when ? action : []));
  }

  private async handle(message: PageMessage): Promise<void> {
    // Until the page has been sent a new proposal, its clicks mean the one before.
    if ((message.type === 'tick' || message.type === 'action') && this.page.current?.proposal !== this.current) return;
    switch (message.type) {
      case 'ready':
        return this.applied ? this.applied.send() : this.page.sendAll();
      case 'view':
      case 'rows':
        return this.page.handle(message);
      case 'tick': {
        const ticks = this.page.slicesOf(message).flatMap((slice) => slice.ticks);
        return this.setTicks(message.tick < 0 ? ticks : ticks.filter((tick) => tick === message.tick), message.on);
      }
      case 'open':
        return this.open(this.page.slicesOf(message)[0]?.item, message.line, message.diff);
      case 'action':
        return this.busy && (this.whole || message.action !== 'discard') ? undefined : this.act(message.action);
      case 'painted':
    }
  }

  private async act(action: Action): Promise<void> {
    const { current: proposal, changes, recipe } = this;
    if (action === 'discard') return this.discard();
    if (action === 'undo' || action === 'redo') return this.applied?.reverse(action);
    if (!this.pending) return;
    this.failure = undefined;
    switch (action) {
      case 'apply':
        return void (await this.apply());
      case 'copyPatch':
        return this.working('Writing the patch…', () => copyAsPatch(changes, proposal));
      case 'diffAll': {
        const items = new Set(this.page.current?.slices.flatMap(({ item }) => item ?? []));
        return this.documents.openAll(
          [...items].flatMap((item) => sidesOf(proposal, item, this.naming) ?? []),
          proposal.proposed.name,
        );
      }
      case 'makeWritable': {
        const locked = proposal.items.filter(({ problem }) => problem?.kind === 'readOnly');
        await makeWritable(changes.disk, readOnlyFiles(locked.flatMap(({ problem }) => problem ?? [])));
        return this.watch?.suspect(locked);
      }
      case 'recompute':
        return this.replaceProposal(recipe.recompute?.(proposal), true);
      case 'addStep':
        return this.replaceProposal(
          await this.working('Waiting for the step…', async () => recipe.addStep?.(proposal)),
          false,
        );
    }
  }

  private async open(item: Item | undefined, line: number, diff: boolean): Promise<void> {
    const sides = item && sidesOf(this.current, item, this.naming);
    if (!item || ((!diff || !sides) && (await openAtLine(this.changes, item, line)))) return;
    if (sides) await this.documents.openDiff(sides, this.changes.disk.paths.name(item.location), line);
  }

  private async replaceProposal(compute: Compute | undefined, keepTicks: boolean): Promise<void> {
    if (!compute) return;
    const previous = this.current;
    const next = await this.working('Working it out…', () =>
      computeProposal(this.changes, previous.proposed.name, compute, this.ended.signal),
    );
    if (!next || !this.pending) return;
    const unticked = keepTicks ? next.takeTicksFrom(previous) : 0;
    if (unticked > 0)
      this.failure = `${counted(unticked, 'changed file')} had edits that you had unticked, and ${unticked === 1 ? 'is' : 'are'} now unticked whole. Tick what you want.`;
    await this.switchTo(next);
  }

  private showFinished(finished: Finished): void {
    if (this.disposed) return;
    this.panel.setTitle(finished.title);
    this.panel.post({ type: 'finished', finished });
  }

  private async working<T>(label: string, work: () => Promise<T>): Promise<T> {
    this.busy = label;
    if (this.pending) this.page.update();
    try {
      return await work();
    } finally {
      this.busy = undefined;
      if (this.pending) this.page.update();
    }
  }

  private startWatching(lookAgain = true): void {
    if (!this.pending || this.busy) return;
    this.watch?.dispose();
    this.watch = new StaleWatch(this.changes, this.current, (items) => this.page.update(items));
    this.watch.start(lookAgain).catch(logError);
  }

  private fail(error: unknown): void {
    logError(error);
    this.failure = messageOf(error);
    if (this.pending) this.page.update();
  }
}
