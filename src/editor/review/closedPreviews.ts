import * as vscode from 'vscode';
import { showError } from '../platform/log';
import type { PreviewSession } from './previewSession';

/** Each holds the text of its files. */
const mostKept = 3;

export type Closed = Pick<PreviewSession, 'proposal' | 'recipe' | 'carried'>;

/** The last previews that were closed with ticks or rewordings of the user's in them. */
export class ClosedPreviews implements vscode.Disposable {
  private closed: Closed[] = [];
  private readonly command = vscode.commands.registerCommand('refold.reopenPreview', () =>
    this.take(this.closed.at(-1)),
  );

  constructor(private readonly reopen: (closed: Closed) => Promise<void>) {}

  add({ proposal, recipe, carried }: Closed): void {
    this.keep([...this.closed, { proposal, recipe, carried }].slice(-mostKept));
    // The message may stay for long, and must not keep the change in memory.
    const own = new WeakRef(proposal);
    vscode.window
      .showInformationMessage(`Discarded '${proposal.refactoring.name}', with your ticks and texts.`, 'Reopen')
      .then((answer) => answer && this.take(this.closed.find((each) => each.proposal === own.deref())))
      .then(undefined, showError);
  }

  dispose(): void {
    this.command.dispose();
  }

  private async take(closed: Closed | undefined): Promise<void> {
    if (!closed)
      return void vscode.window.showInformationMessage(
        `There is no such preview to reopen. Refold keeps the last ${mostKept} in which you ticked or reworded something, until the window closes.`,
      );
    this.keep(this.closed.filter((each) => each !== closed));
    await this.reopen(closed);
  }

  private keep(closed: Closed[]): void {
    this.closed = closed;
    void vscode.commands.executeCommand('setContext', 'refold.hasClosedPreview', closed.length > 0);
  }
}
