import { diffArrays, type ChangeObject } from 'diff';
import { difference, type Replacement } from './replacements';

const linesOf = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{N}_$]+|\r\n|./gsu) ?? [];

/** Replacements that turn one text into the other: of words where lines stand for lines, else of lines. */
export function editsBetween(before: string, after: string): Replacement[] {
  const byLines =
    replacementsOf(diffArrays(linesOf(before), linesOf(after), { timeout: 50 })) ?? difference(before, after);
  return byLines.flatMap((replacement) => {
    const [old, fresh] = [linesOf(before.slice(replacement.start, replacement.end)), linesOf(replacement.text)];
    if (old.length !== fresh.length) return replacement;
    let end = replacement.start;
    return old.flatMap((line, index) => {
      const [start, other] = [(end += line.length) - line.length, fresh[index] ?? ''];
      const own =
        replacementsOf(diffArrays(wordsOf(line), wordsOf(other), { maxEditLength: 60 })) ?? difference(line, other);
      return own.map((each) => ({ ...each, start: start + each.start, end: start + each.end }));
    });
  });
}

function replacementsOf(changes: readonly ChangeObject<string[]>[] | undefined): Replacement[] | undefined {
  const replacements: Replacement[] = [];
  let offset = 0;
  for (const { value, added, removed } of changes ?? []) {
    const own = value.join('');
    const last = (added || removed) && replacements.at(-1)?.end === offset ? replacements.pop() : undefined;
    const { start, text } = last ?? { start: offset, text: '' };
    if (!added) offset += own.length;
    if (added || removed) replacements.push({ start, end: offset, text: added ? text + own : text });
  }
  return changes && replacements;
}
