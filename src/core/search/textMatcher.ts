import { offsetsAcross, withLineEnds } from '../edits/lines';
import { anyOf } from '../util/patterns';
import type { Matches } from './matches';
import { patternOf } from './pattern';
import type { Find } from './query';

/**
 * Finds what the editor's Replace All would replace.
 * @param separators The setting `editor.wordSeparators`.
 */
export function textMatcher(
  query: Find,
  separators: string,
): (text: string, location: string, most: number) => Matches {
  const { expression, sees, names, needles } = patternOf(query);
  /** Leads to the next line that can have a match. */
  const needle = needles && new RegExp(anyOf(needles), `gu${query.matchCase ? '' : 'i'}`);
  const breaks = new Set(`${separators} \t`.split(''));
  const isEdge = (text: string, outer: number, inner: number, empty: boolean): boolean =>
    /^[\r\n]?$/.test(text.charAt(outer)) ||
    breaks.has(text.charAt(outer)) ||
    (!empty && breaks.has(text.charAt(inner)));

  const collect = (text: string, offset: number, spans: number[], room: number): void => {
    expression.lastIndex = 0;
    // After a match that reaches the end, the editor looks for no empty one there.
    for (let end = -1; end < text.length && spans.length < room;) {
      const match = expression.exec(text);
      if (!match) return;
      const start = match.index;
      end = expression.lastIndex;
      if (start === end) expression.lastIndex += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
      if (
        query.wholeWord &&
        !(isEdge(text, start - 1, start, start === end) && isEdge(text, end, end - 1, start === end))
      )
        continue;
      spans.push(offset + start, offset + end);
      for (let group = 1; group <= names.length; group++) {
        const span = match.indices?.[group];
        spans.push(span ? offset + span[0] : -1, span ? offset + span[1] : -1);
      }
    }
  };

  return (text, _, most) => {
    const spans: number[] = [];
    const room = most * (2 * names.length + 2);
    const isWhole = sees === 'as is' || (sees === 'line' && !query.regex);
    const seen = isWhole || !text.includes('\r') ? text : withLineEnds(text, '\n');
    if (isWhole || sees === 'lf') collect(seen, 0, spans, room);
    else {
      for (let start = 0, end = 0; end < seen.length || start === 0; start = end + 1) {
        if (needle) {
          needle.lastIndex = start;
          const next = needle.exec(seen);
          if (!next) break;
          start = seen.lastIndexOf('\n', next.index) + 1;
        }
        end = seen.indexOf('\n', start);
        if (end < 0) end = seen.length;
        collect(seen.slice(start, end), start, spans, room);
      }
    }
    const across = seen === text || spans.length === 0 ? undefined : offsetsAcross(seen, text);
    return {
      spans: Int32Array.from(across ? spans.map((offset) => (offset < 0 ? offset : across(offset))) : spans),
      names,
    };
  };
}
