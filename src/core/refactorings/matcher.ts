import { lineEndNear, Lines, offsetsAcross, withLineEnds } from '../edits/lines';
import type { Replacement } from '../edits/replacements';
import { limits } from '../limits';
import { refuse } from '../storage/errors';
import { Queue } from '../util/async';
import { present } from '../util/collections';
import { WorkerThread } from '../util/workerThread';
import { patternOf, replacementFor, type Match, type Pattern, type ReplaceQuery } from './replaceQuery';

const search = `([{ expression, byLine }, texts, most]) => texts.map((text) => {
  const found = [];
  let offset = 0;
  for (const part of byLine ? text.replace(/\\n$/, '').split('\\n') : [text]) {
    expression.lastIndex = 0;
    if (expression.test(part)) {
      expression.lastIndex = 0;
      for (const match of part.matchAll(expression)) {
        if (most-- < 0) return found;
        found.push({ index: offset + match.index, groups: [...match], named: match.groups && { ...match.groups }, spans: match.indices });
      }
    }
    offset += part.length + 1;
  }
  return found;
})`;

/** Turns texts into the replacements that a query makes in them. */
export class Matcher {
  private readonly pattern: Pattern;
  private readonly thread = new WorkerThread<[Pattern, string[], number], Match[][]>(search);
  private readonly queue = new Queue();
  private left: number = limits.replaceMatches;

  constructor(
    private readonly query: ReplaceQuery,
    private readonly signal?: AbortSignal,
  ) {
    this.pattern = patternOf(query);
  }

  /** Leaves out a match whose replacement is the same text. */
  async replacementsIn(texts: readonly string[]): Promise<Replacement[][]> {
    const searched = texts.map((text) => (this.pattern.raw || !text.includes('\r') ? text : withLineEnds(text, '\n')));
    // A literal text cannot run away, and is found faster than it could be sent to another thread.
    const found = this.query.regex ? await this.searchAside(searched) : searched.map((text) => this.searchHere(text));
    return found.map((matches, index) => {
      this.left -= matches.length;
      if (this.left < 0)
        refuse(
          `There are more matches than the limit of ${limits.replaceMatches.toLocaleString('en')}. Narrow the pattern or the folder.`,
        );
      return matches.length === 0 ? [] : this.replace(matches, present(searched[index]), present(texts[index]));
    });
  }

  dispose(): void {
    this.thread.dispose();
  }

  private searchHere(text: string): Match[] {
    const found: Match[] = [];
    for (const match of text.matchAll(this.pattern.expression)) {
      if (found.push({ index: match.index, groups: [match[0]] }) > this.left) break;
    }
    return found;
  }

  private async searchAside(texts: string[]): Promise<Match[][]> {
    const found = await this.queue.run(() =>
      this.thread.call([this.pattern, texts, this.left], limits.replacePatternMs, this.signal),
    );
    this.signal?.throwIfAborted();
    return (
      found ??
      refuse(
        `The pattern was stopped after ${limits.replacePatternMs / 1000} s on one batch of files. Simplify it: nested repeats such as (a+)+ are the usual cause.`,
      )
    );
  }

  private replace(matches: readonly Match[], searched: string, text: string): Replacement[] {
    const [across, lines] = searched === text ? [] : [offsetsAcross(searched, text), new Lines(text)];
    const replacements: Replacement[] = [];
    for (const match of matches) {
      const [from, to] = [match.index, match.index + present(match.groups[0]).length];
      const [start, end] = across ? [across(from), across(to)] : [from, to];
      const fresh =
        across && lines
          ? replacementFor(this.query, withOwnLineEnds(match, text, across), lineEndNear(lines, start))
          : replacementFor(this.query, match);
      if (text.slice(start, end) !== fresh) replacements.push({ start, end, text: fresh });
    }
    return replacements;
  }
}

/** A match in a text whose line ends were evened out for the search, with its groups as the file has them. */
function withOwnLineEnds(match: Match, text: string, across: (offset: number) => number): Match {
  const { spans } = match;
  if (!spans) return match;
  const textOf = (span: readonly [number, number] | undefined): string | undefined =>
    span && text.slice(across(span[0]), across(span[1]));
  const named =
    spans.groups && Object.fromEntries(Object.entries(spans.groups).map(([name, span]) => [name, textOf(span)]));
  return { ...match, groups: spans.map(textOf), named };
}
