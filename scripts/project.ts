import path from 'node:path';

export const projectRoot = path.resolve(__dirname, '..');

/** Holds what is fetched once and kept: the editor, its Node and the desktop build. */
export const cacheFolder = path.resolve(projectRoot, process.env.REFOLD_CACHE ?? '.vscode-test');

export const outFolder = path.join(projectRoot, 'out');

/** Runs a script's body, and ends with a message and exit code 1 if it fails. */
export function runScript(main: () => Promise<unknown>): void {
  // Exiting, unlike dying of the signal, runs the hooks that stop the servers.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));
  main().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  });
}
