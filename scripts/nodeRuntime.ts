import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { projectRoot } from './project';
import { scratchFolder } from './scratch';

/** A Node to run programs on, which may belong to another system than this script's. */
export interface NodeRuntime {
  /** The words of a command line that start it. */
  readonly command: readonly [string, ...string[]];
  readonly env: NodeJS.ProcessEnv;
  /** How its programs write a path of this machine. */
  spell(location: string): string;
}

export function localNode(program = process.execPath): NodeRuntime {
  return { command: [program], env: {}, spell: (location) => location };
}

export interface Program {
  readonly child: ChildProcess;
  /** Resolves to whether it succeeded, once all its output has been passed on. */
  readonly ended: Promise<boolean>;
}

interface ProgramOptions {
  readonly env?: NodeJS.ProcessEnv;
  readonly detached?: boolean;
  /** Gets whole lines of both streams. */
  readonly onOutput: (lines: string) => void;
}

/** Starts a program in the project's root. Its output goes through a file, since Windows Node takes no Unix pipe. */
export function startProgram(
  node: NodeRuntime,
  args: readonly string[],
  { env, detached, onOutput }: ProgramOptions,
): Program {
  const log = `${scratchFolder('output')}/log`;
  const [writing, reading] = [fs.openSync(log, 'w'), fs.openSync(log, 'r')];
  const [command, ...leading] = node.command;
  const child = spawn(command, [...leading, ...args], {
    cwd: projectRoot,
    env: { ...process.env, ...node.env, ...env },
    detached,
    stdio: ['ignore', writing, writing],
  });
  fs.closeSync(writing);

  const decoder = new StringDecoder();
  let unfinished = '';
  const passOn = (): void => {
    const text = unfinished + decoder.write(fs.readFileSync(reading));
    const end = text.lastIndexOf('\n') + 1;
    unfinished = text.slice(end);
    if (end > 0) onOutput(text.slice(0, end));
  };
  const timer = setInterval(passOn, 100);
  const ended = once(child, 'exit')
    .then(([status]) => status === 0)
    .finally(() => {
      clearInterval(timer);
      passOn();
      if (unfinished) onOutput(`${unfinished}\n`);
      fs.closeSync(reading);
    });
  return { child, ended };
}
