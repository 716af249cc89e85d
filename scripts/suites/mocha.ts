import { localNode, startProgram, type NodeRuntime } from '../nodeRuntime';
import { testEnvironment } from '../tally';

export interface MochaRun {
  /** Files or globs, from the project's root. Mocha expands the globs, so no shell has to. */
  readonly files: readonly string[];
  readonly scratch: string;
  readonly grep: string;
  readonly timeoutMs: number;
  readonly env?: NodeJS.ProcessEnv;
  /** For files that are JavaScript already: the Node to run them on, and the reporter as JavaScript too. */
  readonly bundled?: { readonly node: NodeRuntime; readonly reporter: string };
}

/** Runs Mocha in a process of its own, and resolves to whether every test passed. */
export async function runMocha({ files, scratch, grep, timeoutMs, env, bundled }: MochaRun): Promise<boolean> {
  const { node, reporter } = bundled ?? { node: localNode(), reporter: 'test/support/reporter.ts' };
  const loader = bundled ? ['--enable-source-maps'] : ['--import', 'tsx'];
  const options = ['--timeout', String(timeoutMs), '--reporter', reporter, '--exit', `--grep=${grep}`];
  const { child, ended } = startProgram(node, [...loader, 'node_modules/mocha/bin/mocha.js', ...files, ...options], {
    env: { ...testEnvironment(node, scratch), ...env },
    onOutput: (lines) => process.stdout.write(lines),
  });
  const stop = (): boolean => child.kill();
  process.prependOnceListener('exit', stop);
  return ended.finally(() => process.off('exit', stop));
}
