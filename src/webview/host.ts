import type { Action, PageMessage } from '../core/preview/messages';

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void; setState(state: unknown): void };

const api = acquireVsCodeApi();

export function send(message: PageMessage): void {
  api.postMessage(message);
}

/** VS Code hands it to the extension when it restores the tab. */
export function keepId(id: string): void {
  api.setState({ id });
}

/** A handler that asks for an action. */
export function act(action: Action): () => void {
  return () => send({ type: 'action', action });
}
