import * as vscode from 'vscode';
import type { Preview } from '../../api/changes';
import { disposeAll } from '../../core/util/events';
import type { Workspace } from '../workspace/workspace';
import { PreviewDocuments } from './previewDocuments';
import { createPreviewHandle } from './previewHandle';
import { PreviewPanel } from './previewPanel';
import { computeProposal, PreviewSession, type Compute, type Recipe } from './previewSession';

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
    return this.open.findLast(({ session }) => session.pending)?.handle;
  }

  /** Resolves once the panel shows the result; to undefined if the user cancels before. */
  async show(title: string, compute: Compute, recipe: Recipe = {}): Promise<Preview | undefined> {
    const { changes } = this.workspace;
    const proposal = await computeProposal(changes, title, compute);
    if (!proposal) return undefined;
    // A tab that only shows what was done is used again, since a new page takes a moment to load.
    const spare = this.open.find(({ session }) => !session.pending)?.session;
    const panel = spare?.panel ?? this.createPanel();
    spare?.dispose();
    spare?.panel.panel.reveal();
    const session = new PreviewSession(changes, this.documents, panel, proposal, recipe);
    const handle = createPreviewHandle(this.workspace, session);
    this.open = [...this.open.filter((each) => each.session !== spare), { session, handle }];
    await session.show();
    return handle;
  }

  dispose(): void {
    disposeAll([this.documents, ...this.open.map(({ session }) => session.panel.panel)]);
  }

  private createPanel(): PreviewPanel {
    const panel = new PreviewPanel(this.extension);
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
