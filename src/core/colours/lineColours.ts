import type { Lines } from '../edits/lines';
import { Queue } from '../util/async';
import type { JobName, WorkerPool } from '../workers/pool';
import type { ColourInput, Colours, ColourSetup, WantedLine } from './types';

const job: JobName<ColourSetup, ColourInput, Colours[]> = { module: 'colours' };
/** Colouring starts no further above a line, so it may be wrong within a longer comment or string. */
const linesOfContext = 300;
const longestLine = 2001;
const patienceMs = 10_000;

export interface ColouredFile {
  /** Stays the same for as long as the text does. */
  readonly identity: object;
  readonly name: string;
  readonly scope: string | undefined;
  readonly lines: Lines;
}

/** The colours of the lines that have been shown, in one theme. One worker at a time works them out. */
export class LineColours {
  private readonly known = new WeakMap<object, Map<string, Colours>>();
  private readonly queue = new Queue();
  private dropped = sharedFlag();

  constructor(
    private readonly pool: WorkerPool,
    private readonly setup: ColourSetup,
  ) {}

  /** Undefined before `learn`. */
  of(identity: object, { line, text }: WantedLine): Colours | undefined {
    return text.length >= longestLine ? [] : this.known.get(identity)?.get(`${line} ${text}`);
  }

  /** Ends each `learn` that is under way or waiting. Its lines stay unknown. */
  drop(): void {
    Atomics.store(this.dropped, 0, 1);
    this.dropped = sharedFlag();
  }

  /** @param isWanted Is asked when their turn has come. */
  learn(file: ColouredFile, lines: readonly WantedLine[], isWanted: () => boolean): Promise<void> {
    const { dropped } = this;
    return this.queue.run(async () => {
      const wanted = lines.filter((each) => !this.of(file.identity, each));
      if (wanted.length === 0 || !isWanted() || dropped[0]) return;
      const known = this.known.get(file.identity) ?? new Map<string, Colours>();
      this.known.set(file.identity, known);
      // They stay plain if the worker fails, and are not asked for again.
      const learnt = new Map(wanted.map((each): [WantedLine, Colours] => [each, []]));
      const team = this.pool.team(job, this.setup);
      try {
        for (const input of inputsFor(file, wanted)) {
          const colours = await team.runWithin(patienceMs, { ...input, dropped });
          if (!colours || dropped[0]) break;
          input.wanted.forEach((each, index) => learnt.set(each, colours[index] ?? []));
        }
      } finally {
        team.dispose();
        if (!dropped[0]) for (const [{ line, text }, colours] of learnt) known.set(`${line} ${text}`, colours);
      }
    });
  }
}

function sharedFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** One for each run of lines that lie close together. */
function inputsFor(
  { name: fileName, scope, lines: all }: ColouredFile,
  wanted: readonly WantedLine[],
): Omit<ColourInput, 'dropped'>[] {
  const runs: WantedLine[][] = [];
  for (const each of wanted.toSorted((a, b) => a.line - b.line)) {
    const run = runs.at(-1);
    if (run && each.line - (run.at(-1)?.line ?? 0) <= linesOfContext) run.push(each);
    else runs.push([each]);
  }
  return runs.map((run) => {
    const firstLine = Math.max((run[0]?.line ?? 0) - linesOfContext, 1);
    const lines = Array.from({ length: (run.at(-1)?.line ?? 0) - firstLine + 1 }, (_, offset) => {
      const start = all.startOf(firstLine - 1 + offset);
      return all.text.slice(start, Math.min(all.endOf(firstLine - 1 + offset), start + longestLine));
    });
    return { scope, fileName, lines, firstLine, wanted: run };
  });
}
