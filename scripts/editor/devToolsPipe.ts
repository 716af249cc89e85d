import type { Readable, Writable } from 'node:stream';
import type { ConnectOverCDPTransport } from 'playwright-core';

interface Command {
  readonly id: number;
  readonly method: string;
  readonly sessionId?: string;
}

/**
 * Playwright has every request and each frame of a socket copied to it, and all that the workbench says to its server
 * is such a frame. Nothing here looks at them, so these commands are answered without reaching the browser.
 */
const withheld = new Set(['Network.enable', 'Log.enable']);

/** Chromium's `--remote-debugging-pipe`, on which each message is JSON that ends in a zero byte. */
export function devToolsPipe(commands: Writable, answers: Readable, end: () => void): ConnectOverCDPTransport {
  const transport: ConnectOverCDPTransport = {
    send(message) {
      const { id, method, sessionId } = message as Command;
      if (withheld.has(method)) setImmediate(() => transport.onmessage?.({ id, sessionId, result: {} }));
      else commands.write(`${JSON.stringify(message)}\0`);
    },
    close: end,
  };
  let unfinished = '';
  answers.setEncoding('utf8').on('data', (chunk: string) => {
    const [first = '', ...others] = chunk.split('\0');
    const texts = [unfinished + first, ...others];
    unfinished = texts.pop() ?? '';
    // A turn for each, since Playwright listens for an event only once it has seen the answer before it.
    for (const text of texts) setImmediate(() => transport.onmessage?.(JSON.parse(text) as object));
  });
  answers.on('close', () => setImmediate(() => transport.onclose?.()));
  // The browser has gone, which `close` reports.
  for (const stream of [commands, answers]) stream.on('error', () => undefined);
  return transport;
}
