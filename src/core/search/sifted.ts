import { limits } from '../limits';

/** The files in which one search has found none of its needles. It grows while that runs, and holds also if it is cancelled. */
export class Sifted {
  /** A file whose times are earlier than this is as the search saw it. */
  readonly since = Date.now() - limits.coarsestFileTimeMs;
  count = 0;
  private readonly batches: (readonly string[])[] = [];
  private readonly files = new Set<string>();

  constructor(
    readonly needles: readonly string[],
    readonly matchCase: boolean,
  ) {}

  /** Most searches are never asked for it, and so never make it. */
  get lacking(): ReadonlySet<string> {
    for (const batch of this.batches.splice(0)) for (const file of batch) this.files.add(file);
    return this.files;
  }

  add(lacking: readonly string[]): void {
    this.batches.push(lacking);
    this.count += lacking.length;
  }
}

const mostKept = 8;

/** What the last searches of one list of files have ruled out. A key mostly adds to the query, so that need not be read again. */
export class SiftedFiles {
  private searches: Sifted[] = [];

  /** Gives the record for a search to fill, and the earlier one that rules out most for it. */
  begin(needles: readonly string[], matchCase: boolean): { own: Sifted; earlier: Sifted | undefined } {
    const own = new Sifted(needles, matchCase);
    const [earlier] = this.searches.filter((each) => rulesOut(each, own)).sort((a, b) => b.count - a.count);
    // The oldest has the shortest needles, which serve most.
    this.searches = [...this.searches.slice(0, mostKept - 1), own];
    return { own, earlier };
  }
}

/** Whether a file without the needles of the one is without those of the other. */
function rulesOut(earlier: Sifted, later: Sifted): boolean {
  const fold = (text: string): string => (earlier.matchCase ? text : text.toLowerCase());
  return (
    (later.matchCase || !earlier.matchCase) &&
    later.needles.every((needle) => earlier.needles.some((part) => fold(needle).includes(fold(part))))
  );
}
