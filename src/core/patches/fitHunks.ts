import { gitLines } from '../edits/lines';
import type { Replacement } from '../edits/replacements';
import { getOrCreate } from '../util/collections';
import type { Hunk } from './patchFormat';

const bare = (line: string): string => line.replace(/\r?\n$/, '\n');

/**
 * Finds each hunk's place: where its old lines stand, nearest to where it says, after the hunk before it. Line ends
 * need not agree. No context is dropped to make it fit.
 */
export function fitHunks(text: string, hunks: readonly Hunk[]): { replacements: Replacement[]; misfits: Hunk[] } {
  const lines = gitLines(text);
  const offsets = [0];
  const places = new Map<string, number[]>();
  for (const [index, line] of lines.entries()) {
    offsets.push((offsets.at(-1) ?? 0) + line.length);
    getOrCreate(places, bare(line), () => []).push(index);
  }
  const replacements: Replacement[] = [];
  const misfits: Hunk[] = [];
  let [free, drift] = [0, 0];
  for (const hunk of hunks) {
    const old = hunk.lines.filter(({ sign }) => sign !== '+').map((line) => line.text);
    const expected = hunk.line + drift;
    const last = hunk.lines.findLast(({ sign }) => sign !== '-');
    // Text without a line end can only come last, and a hunk with context on one side only was made at an end.
    const endsFile =
      (last !== undefined && !last.text.endsWith('\n')) ||
      (hunk.lines[0]?.sign === ' ' && hunk.lines.at(-1)?.sign !== ' ');
    const startsFile = hunk.line === 0 && hunk.lines[0]?.sign !== ' ' && hunk.lines.at(-1)?.sign === ' ';
    const fits = (start: number): boolean =>
      start >= free &&
      (!startsFile || start === 0) &&
      start + old.length <= lines.length &&
      (!endsFile || start + old.length === lines.length) &&
      old.every((line, at) => bare(line) === bare(lines[start + at] ?? ''));
    const candidates = old[0] === undefined ? [] : (places.get(bare(old[0])) ?? []);
    const start = fits(expected)
      ? expected
      : candidates.toSorted((a, b) => Math.abs(a - expected) - Math.abs(b - expected)).find(fits);
    if (start === undefined) {
      misfits.push(hunk);
      continue;
    }
    const exact = old.every((line, at) => line === lines[start + at]);
    const lineEnd = /\r?\n$/.exec(lines[start] ?? '')?.[0] ?? '\n';
    let line = start;
    let run: { start: number; end: number; text: string } | undefined;
    for (const { sign, text: own } of hunk.lines) {
      if (sign === ' ') run = undefined;
      else if (!run) replacements.push((run = { start: offsets[line] ?? 0, end: offsets[line] ?? 0, text: '' }));
      if (sign !== '+') line++;
      if (run && sign === '+') run.text += exact ? own : own.replace(/\r?\n$/, lineEnd);
      if (run) run.end = offsets[line] ?? 0;
    }
    [free, drift] = [line, start - hunk.line];
  }
  return { replacements, misfits };
}

/** The hunks that would fit if spaces and tabs did not count. Only for wording the refusal. */
export function fitButForSpaces(text: string, hunks: readonly Hunk[]): Set<Hunk> {
  if (hunks.length === 0) return new Set();
  const squeeze = (part: string): string => part.replace(/[ \t\u00a0]+/g, '');
  const squeezed = hunks.map(({ line, lines }) => ({
    line,
    lines: lines.map(({ sign, text: own }) => ({ sign, text: squeeze(own) })),
  }));
  const misfits = new Set<Hunk | undefined>(fitHunks(squeeze(text), squeezed).misfits);
  return new Set(hunks.filter((_, index) => !misfits.has(squeezed[index])));
}
