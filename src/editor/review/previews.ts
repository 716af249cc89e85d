import * as vscode from 'vscode';
import type { Preview } from '../../api/changes';
import { accountOf, whyNoReview } from '../../core/preview/account';
import type { Decisions } from '../../core/preview/decisions';
import { damaged, PreviewStore } from '../../core/preview/previewStore';
import type { Proposal } from '../../core/preview/proposal';
import { messageOf } from '../../core/storage/errors';
import { disposeAll } from '../../core/util/events';
import type { Workspace } from '../folders/workspace';
import { logError } from '../platform/log';
import { ClosedPreviews, type Closed } from './closedPreviews';
import { computeProposal, type Compute } from './computeProposal';
import { FormMemory } from './formMemory';
import { answerPage } from './pageRequests';
import { partsRestorer } from './partsOrigin';
import { namingOf } from './previewActions';
import { PreviewDocuments } from './previewDocuments';
import { createPreviewHandle } from './previewHandle';
import { PreviewPanel, viewType } from './previewPanel';
import { PreviewSession } from './previewSession';
import type { Recipe, Restorer } from './recipe';
import type { ReviewServices } from './reviewServices';

/** Long enough for bad input to be refused without a tab flashing up. */
const earlyTabMs = 10;

/** The open previews. Each that is pending has a tab of its own, so a new one replaces none. */
export class Previews implements vscode.Disposable {
  private readonly services: ReviewServices;
  private readonly closed = new ClosedPreviews((closed) => this.reopen(closed));
  private readonly serializer = vscode.window.registerWebviewPanelSerializer(viewType, {
    // VS Code shows the tab only once this has resolved, and a restored preview waits for its page.
    deserializeWebviewPanel: (panel, state: { id?: unknown } | undefined) =>
      Promise.resolve(void this.restore(panel, String(state?.id))),
  });
  /** The one that was looked at last comes last. */
  private open: { session: PreviewSession; handle: Preview }[] = [];
  private readonly restorers = new Map<string, Restorer>();

  constructor(
    private readonly workspace: Workspace,
    private readonly extension: vscode.ExtensionContext,
  ) {
    const { changes, pool } = workspace;
    // Not the workspace's own storage: VS Code gives a window another while the host before the reload still lives.
    const store = new PreviewStore(changes.disk.paths.child(changes.storage, 'previews'));
    this.services = {
      changes,
      pool,
      store,
      documents: new PreviewDocuments(),
      forms: new FormMemory(extension.globalState),
    };
    this.restores('parts', partsRestorer(changes));
    store.prune().catch(logError);
  }

  get pending(): Preview | undefined {
    return this.open.findLast(({ session }) => session.pending && session.whole && !session.recipe.past)?.handle;
  }

  /** Resolves once the panel shows the result; to undefined if the user cancels before. */
  async show(title: string, compute: Compute, recipe: Recipe = {}): Promise<Preview | undefined> {
    const { proposal, panel } = await this.computeBesideTab(title, recipe.beginning?.compute ?? compute);
    if (!proposal) return undefined;
    const { session, handle } = this.begin(panel ?? this.takeSparePanel() ?? this.createPanel(title), proposal, recipe);
    return (await session.start(compute)) ? handle : undefined;
  }

  /** Shows a change for a program that waits for the user, and tells what came of it. The signal discards the preview. */
  async decide(
    title: string,
    compute: Compute,
    recipe: Recipe,
    signal: AbortSignal,
  ): Promise<{ account: string; reviewed: boolean }> {
    const discarded = 'The user discarded the change in its review. Nothing was written.';
    const { proposal, panel } = await this.computeBesideTab(title, compute, signal);
    const obstacle = proposal && whyNoReview(proposal, namingOf(this.workspace.changes));
    if (!proposal || obstacle !== undefined || signal.aborted) {
      panel?.panel.dispose();
      return { account: obstacle ?? discarded, reviewed: obstacle === undefined };
    }
    const { session, handle } = this.begin(panel ?? this.takeSparePanel() ?? this.createPanel(title), proposal, recipe);
    const discard = (): unknown => session.pending && handle.discard();
    signal.addEventListener('abort', discard);
    session.start().catch((error: unknown) => session.fail(error));
    const applied = await session.outcome.finally(() => signal.removeEventListener('abort', discard));
    return { account: applied ? await accountOf(applied, session.naming) : discarded, reviewed: true };
  }

  /** Says how the previews whose `Origin` has this kind come back after a reload. */
  restores(kind: string, restorer: Restorer): void {
    this.restorers.set(kind, restorer);
  }

  /** Call before the window ends. */
  async save(): Promise<void> {
    await Promise.all(this.open.map(({ session }) => session.saver.flush()));
  }

  /** The tabs stay, for VS Code to bring back. */
  dispose(): void {
    disposeAll([
      this.services.documents,
      this.closed,
      this.serializer,
      ...this.open.splice(0).map(({ session }) => session),
    ]);
  }

  private begin(
    panel: PreviewPanel,
    proposal: Proposal,
    recipe: Recipe,
    carried?: Decisions,
  ): (typeof this.open)[number] {
    const session = new PreviewSession(this.services, panel, proposal, recipe, carried);
    panel.onMessage = (message) => void answerPage(session, message).catch((error: unknown) => session.fail(error));
    const own = { session, handle: createPreviewHandle(this.workspace, session) };
    this.open.push(own);
    return own;
  }

  private async reopen({ proposal, recipe, carried }: Closed): Promise<void> {
    await this.begin(this.createPanel(proposal.refactoring.name), proposal, recipe, carried).session.resume();
  }

  /** A tab that showed nothing pending is closed. */
  private async restore(tab: vscode.WebviewPanel, id: string): Promise<void> {
    const { store } = this.services;
    const closed = new AbortController();
    tab.onDidDispose(() => closed.abort());
    const panel = this.createPanel('Restoring the preview', { panel: tab, id });
    try {
      await this.workspace.ready;
      const saved = await store.load(id);
      if (!saved) return void tab.dispose();
      const { name, kind, lines, settings, decisions } = saved;
      const { compute, recipe } = await (this.restorers.get(kind) ?? damaged)(lines, settings);
      const proposal = await computeProposal(name, compute, closed.signal);
      if (proposal) await this.begin(panel, proposal, recipe, decisions).session.start();
      else tab.dispose();
    } catch (error) {
      tab.dispose();
      logError(error);
      void vscode.window.showWarningMessage(
        `A preview could not be brought back, and nothing of it was applied. ${messageOf(error)}`,
      );
    }
  }

  /** A new page takes longer to load than most changes take to work out, so both start together. Closing it cancels. */
  private async computeBesideTab(
    title: string,
    compute: Compute,
    stop?: AbortSignal,
  ): Promise<{ proposal?: Proposal; panel?: PreviewPanel }> {
    const closed = new AbortController();
    let panel: PreviewPanel | undefined;
    let proposal: Proposal | undefined;
    const timer = setTimeout(() => {
      if (this.spare) return;
      panel = this.createPanel(title);
      panel.panel.onDidDispose(() => closed.abort());
    }, earlyTabMs);
    try {
      proposal = await computeProposal(title, compute, AbortSignal.any([closed.signal, ...(stop ? [stop] : [])]));
      return { proposal, panel };
    } finally {
      clearTimeout(timer);
      if (!proposal) panel?.panel.dispose();
    }
  }

  /** A session whose tab only shows what was done. Its page has loaded, so the next preview takes it over. */
  private get spare(): PreviewSession | undefined {
    return this.open.find(({ session }) => !session.pending)?.session;
  }

  private takeSparePanel(): PreviewPanel | undefined {
    const { spare } = this;
    this.open = this.open.filter(({ session }) => session !== spare);
    spare?.dispose();
    spare?.panel.panel.reveal();
    return spare?.panel;
  }

  private createPanel(title: string, restored?: { panel: vscode.WebviewPanel; id: string }): PreviewPanel {
    const panel = new PreviewPanel(this.extension.extensionUri, restored);
    panel.setTitle(`${title}…`);
    const own = (): typeof this.open => this.open.filter(({ session }) => session.panel === panel);
    const others = (): typeof this.open => this.open.filter(({ session }) => session.panel !== panel);
    panel.panel.onDidChangeViewState(
      ({ webviewPanel }) => webviewPanel.active && (this.open = [...others(), ...own()]),
    );
    panel.panel.onDidDispose(() => {
      for (const { session } of own()) {
        if (session.pending && session.hasDecisions) this.closed.add(session);
        session.saver.end();
        session.dispose();
      }
      this.open = others();
    });
    return panel;
  }
}
