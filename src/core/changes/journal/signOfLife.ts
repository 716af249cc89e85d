import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { systemCode } from '../../storage/errors';
import { hostPaths } from '../../storage/paths';
import type { Disposable } from '../../util/events';

// A suspended process has no heartbeat, but the system keeps its local socket open, and closes it the moment that the
// process ends. Nothing is ever sent over it.

const answerMs = 1000;

function addressOf(id: string): string {
  const name = `refold-${id.replaceAll('-', '').slice(0, 20)}`;
  if (hostPaths.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  // Linux has addresses that are no files, and so leave nothing behind.
  return hostPaths.platform === 'linux' ? `\0${name}` : path.join(os.tmpdir(), name);
}

/** Where no socket can be had, the heartbeat has to do alone. */
export function giveSignOfLife(id: string): Disposable {
  const server = net.createServer((socket) => socket.destroy()).on('error', () => undefined);
  server.listen(addressOf(id)).unref();
  return { dispose: () => server.close() };
}

/** Whether a process of this machine gives that sign. One that is too busy to answer does. */
export function hasSignOfLife(id: string): Promise<boolean> {
  const socket = net.connect(addressOf(id));
  return new Promise<boolean>((resolve) => {
    socket.setTimeout(answerMs, () => resolve(true));
    socket.on('connect', () => resolve(true));
    socket.on('error', (error) => resolve(systemCode(error) === 'EAGAIN'));
  }).finally(() => socket.destroy());
}
