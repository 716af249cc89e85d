import type { Move } from '../folders/deltas';
import type { Paths } from '../storage/paths';
import { getOrCreate, present } from '../util/collections';
import { counted } from '../util/words';

/** Reads an edited list of paths, in which line n is still file n. Lines count from 0. */
export function readRenameList(
  paths: Paths,
  base: string,
  files: readonly string[],
  text: string,
): { moves: Move[]; problems: { line: number; message: string }[] } {
  const lines = text.replace(/(\r?\n)+$/, '').split(/\r?\n/);
  if (lines.length !== files.length) {
    const message = `The list has ${counted(lines.length, 'line')} for ${counted(files.length, 'file')}. Keep one line for each file, in its place; undo what added or removed lines.`;
    return { moves: [], problems: [{ line: Math.min(lines.length, files.length), message }] };
  }
  const problems: { line: number; message: string }[] = [];
  const all = files.flatMap((from, line) => {
    const typed = present(lines[line]);
    if (typed === paths.relative(base, from)) return { from, to: from, line };
    const names = paths.typedNames(typed.trim());
    const problem = /^\s*$|\/\s*$/.test(paths.withSlashes(typed))
      ? 'A line needs a file name. To keep the file as it is, put its path back.'
      : names.map((name) => name !== '..' && paths.nameProblem(name)).find(Boolean);
    if (problem) problems.push({ line, message: problem });
    return problem
      ? []
      : {
          from,
          to: paths.isAbsolute(typed.trim()) ? paths.resolve(base, typed.trim()) : paths.resolve(base, ...names),
          line,
        };
  });
  // Whether two spellings are one name is for the disk to say, in the preview.
  const byDestination = new Map<string, typeof all>();
  for (const move of all) getOrCreate(byDestination, paths.exact.key(move.to), () => []).push(move);
  for (const rivals of [...byDestination.values()].filter(({ length }) => length > 1)) {
    const message = `Lines ${rivals
      .map(({ line }) => line + 1)
      .slice(0, 10)
      .join(' and ')} give the same path. Change all but one.`;
    for (const { line } of rivals) problems.push({ line, message });
  }
  return {
    moves: all.filter(({ from, to }) => from !== to).map(({ from, to }) => ({ from, to })),
    problems: problems.sort((a, b) => a.line - b.line),
  };
}
