import type { PageMessage } from '../core/preview/messages';

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

const api = acquireVsCodeApi();

export function send(message: PageMessage): void {
  api.postMessage(message);
}
