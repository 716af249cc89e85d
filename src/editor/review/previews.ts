import * as vscode from 'vscode';
import type { Preview } from '../../api/changes';
import type { Proposal } from '../../core/preview/proposal';
import { disposeAll } from '../../core/util/events';
import type { Workspace } from '../folders/workspace';
import { computeProposal, type Compute } from './computeProposal';
import { answerPage } from './pageRequests';
import { PreviewDocuments } from './previewDocuments';
import { createPreviewHandle } from './previewHandle';
import { PreviewPanel } from './previewPanel';
import { PreviewSession } from './previewSession';
import type { Recipe } from './recipe';

/** Long enough for bad input to be refused without a tab flashing up. */
const earlyTabMs = 10;

/** The open previews. Each that is pending has a tab of its own, so a new one replaces none. */
export class Previews implements vscode.Disposable {
  private readonly documents = new PreviewDocuments();
  /** The one that was looked at last comes last. */
  private open: { session: PreviewSession; handle: Preview }[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly extension: vscode.Uri,
  ) {}

  get pending(): Preview | undefined {
    return this.open.findLast(({ session }) => session.pending && session.whole)?.handle;
  }

  /** Resolves once the panel shows the result; to undefined if the user cancels before. */
  async show(title: string, compute: Compute, recipe: Recipe = {}): Promise<Preview | undefined> {
    const { proposal, panel } = await this.computeBesideTab(title, recipe.beginning?.compute ?? compute);
    if (!proposal) return undefined;
    const own = panel ?? this.takeSparePanel() ?? this.createPanel(title);
    const session = new PreviewSession(this.workspace.changes, this.documents, own, proposal, recipe);
    own.onMessage = (message) => void answerPage(session, message).catch((error: unknown) => session.fail(error));
    const handle = createPreviewHandle(this.workspace, session);
    this.open.push({ session, handle });
    return (await session.start(compute)) ? handle : undefined;
  }

  dispose(): void {
    disposeAll([this.documents, ...this.open.map(({ session }) => session.panel.panel)]);
  }

  /** A new page takes longer to load than most changes take to work out, so both start together. Closing it cancels. */
  private async computeBesideTab(
    title: string,
    compute: Compute,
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
      proposal = await computeProposal(title, compute, closed.signal);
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

  private createPanel(title: string): PreviewPanel {
    const panel = new PreviewPanel(this.extension);
    panel.setTitle(`${title}…`);
    const own = (): typeof this.open => this.open.filter(({ session }) => session.panel === panel);
    const others = (): typeof this.open => this.open.filter(({ session }) => session.panel !== panel);
    panel.panel.onDidChangeViewState(
      ({ webviewPanel }) => webviewPanel.active && (this.open = [...others(), ...own()]),
    );
    panel.panel.onDidDispose(() => {
      disposeAll(own().map(({ session }) => session));
      this.open = others();
    });
    return panel;
  }
}
