import fs from 'node:fs';
import * as vscode from 'vscode';
import { isPageMessage, type HostMessage, type PageMessage } from '../../core/preview/messages';
import { Queue } from '../../core/util/async';
import { log } from '../platform/log';

export const viewType = 'refold.preview';

/** A page that cannot load must not hold up the caller for ever. */
const longestPaintMs = 10_000;

/** One editor tab with the preview's page in it. */
export class PreviewPanel {
  readonly panel: vscode.WebviewPanel;
  /** Stays the same across reloads. */
  readonly id: string;
  /** Two clicks in a row must open their editors in that order, or the first may undo the second's selection. */
  readonly openings = new Queue();
  private waiting: (() => void)[] = [];
  private ready = false;
  private disposed = false;
  /** Set by whoever uses the panel now. */
  onMessage: (message: PageMessage) => void = () => undefined;

  /** @param restored A tab that VS Code has brought back after a reload, with the id that it had. */
  constructor(extension: vscode.Uri, restored?: { panel: vscode.WebviewPanel; id: string }) {
    this.id = restored?.id ?? crypto.randomUUID();
    const dist = vscode.Uri.joinPath(extension, 'dist');
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [dist] };
    this.panel =
      restored?.panel ?? vscode.window.createWebviewPanel(viewType, 'Preview', vscode.ViewColumn.Active, options);
    const { webview } = this.panel;
    // An update may have moved the extension's folder.
    if (restored) webview.options = options;
    const at = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
    // Inline, since each file that a webview fetches is a round trip before its first paint.
    const inline = (name: string): string => fs.readFileSync(vscode.Uri.joinPath(dist, name).fsPath, 'utf8');
    const style = inline('preview.css').replace('./codicon.ttf', () => at('codicon.ttf'));
    const nonce = crypto.randomUUID();
    // Nothing of the user's goes into this text. Names and contents reach the page as messages, and stay text.
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; font-src ${webview.cspSource}">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <title>Refactoring preview</title>
          <style nonce="${nonce}">${style}</style>
        </head>
        <body><script nonce="${nonce}">${inline('preview.js')}</script></body>
      </html>`;
    webview.onDidReceiveMessage((message: unknown) => {
      if (!isPageMessage(message)) return log().warn('The preview sent a message that is not known.');
      this.ready ||= message.type === 'ready';
      if (message.type === 'ready') this.post({ type: 'id', id: this.id });
      this.onMessage(message);
    });
    this.panel.onDidDispose(() => {
      this.disposed = true;
      this.stopWaiting();
    });
  }

  get listening(): boolean {
    return this.ready && !this.disposed;
  }

  get isVisible(): boolean {
    return !this.disposed && this.panel.visible;
  }

  /** `Beside` would go by the active editor, and so open a further column each time. */
  get columnBeside(): vscode.ViewColumn {
    const own = this.disposed ? undefined : this.panel.viewColumn;
    return own === undefined ? vscode.ViewColumn.Beside : own + 1;
  }

  bringToFront(): void {
    if (!this.disposed && !this.panel.visible) this.panel.reveal();
  }

  setTitle(title: string): void {
    if (!this.disposed) this.panel.title = title.slice(0, 60);
  }

  /** The page draws these in one go. They are dropped before it is ready, when it asks for everything. */
  post(...messages: HostMessage[]): void {
    if (this.listening) void this.panel.webview.postMessage(messages);
  }

  /** Resolves when the page next shows all that it has been sent. */
  painted(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      setTimeout(resolve, this.disposed ? 0 : longestPaintMs).unref();
    });
  }

  /** Call when it does. */
  stopWaiting(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}
