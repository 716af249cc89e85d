import { withLineEnds } from '../../edits/lines';
import { refuse } from '../../storage/errors';
import { present } from '../../util/collections';
import { spanOf, type Matches } from '../matches';
import type { Replace } from '../query';
import { grammarOfFile, metavariable, variablesIn } from './syntax';

/** ast-grep would put nothing in the place of a variable that the pattern lacks. */
export function assertFixFits({ find, replace }: Replace): void {
  const known = variablesIn(find);
  const unknown = variablesIn(replace).find((name) => !known.includes(name));
  if ([...replace.matchAll(metavariable)].some(([, name = '_']) => name.startsWith('_')))
    refuse('A variable without a name keeps nothing. Name it in both boxes, as in $A or $$$ARGS.');
  if (unknown !== undefined)
    refuse(`The pattern has no $${unknown}. Use it there too, or take it out of the replacement.`);
}

/**
 * The text for a match. Its lines are indented as the match's first is, and those of a capture keep their depth below
 * the capture's first. A line inside a string is left as it is.
 */
export function fixFor(
  fix: string,
  { text, location }: Record<'text' | 'location', string>,
  matches: Matches,
  match: number,
  lineEnd: string,
): string {
  const lastComment = grammarOfFile(location) === 'python' ? /\s#[^\n"'`]*$/ : /\/\/[^\n"'`]*$/;
  const indent = indentAt(text, present(spanOf(matches, match))[0]);
  const isInString = (offset: number): boolean =>
    matches.strings?.some(
      (start, index, all) => index % 2 === 0 && start <= offset && offset < present(all[index + 1]),
    ) === true;
  const textOf = (name: string): string =>
    text.slice(...(spanOf(matches, match, matches.names.indexOf(name) + 1) ?? [0, 0])).trimEnd();
  // A list that is empty, or ends in a comma, must not leave a comma too many.
  const template = withLineEnds(fix, '\n')
    .replace(/\$\$\$(\w+)(\s*,[ \t]*)/g, (whole, name: string, comma: string) =>
      textOf(name) === '' ? '' : textOf(name).endsWith(',') ? `$$$${name}${comma.replace(/\s*,/, '')}` : whole,
    )
    .replace(/,[ \t]*\$\$\$(\w+)/g, (whole, name: string) => (textOf(name) === '' ? '' : whole));
  return template.replace(
    new RegExp(`${metavariable.source}|\\n`, 'g'),
    (token, name: string | undefined, at: number) => {
      if (name === undefined) return template[at + 1] === '\n' ? lineEnd : lineEnd + indent;
      const [start = 0] = spanOf(matches, match, matches.names.indexOf(name) + 1) ?? [];
      const old = startsLine(text, start) && !startsLine(template, at) ? indent : indentAt(text, start);
      const fresh = indent + indentAt(template, at);
      const captured = textOf(name).replace(/\n([ \t]*)(?=\S)/g, (whole, own: string, offset: number) =>
        own.startsWith(old) && !isInString(start + offset) ? `\n${fresh}${own.slice(old.length)}` : whole,
      );
      const endsInComment = lastComment.test(captured) && /^[^\n]/.test(template.slice(at + token.length));
      return endsInComment ? captured + lineEnd + fresh : captured;
    },
  );
}

/**
 * What a match holds that the pattern does not speak of, and that its replacement would so lose: ast-grep takes
 * `if ($A) { $$$B }` to match an `if` with an `else` too. Undefined if there is nothing.
 */
export function lossIn(
  pattern: string,
  text: string,
  matches: Matches,
  match: number,
): { what: string; isCode: boolean } | undefined {
  const variables = [...pattern.matchAll(metavariable)].map(([, name = '_']) => name);
  if (variables.some((name) => name.startsWith('_'))) return undefined;
  const tokensIn = (code: string): string[] => code.match(/\/\/.*|\/\*[^]*?\*\/|#\s.*|[\p{L}\p{N}_]+/gu) ?? [];
  const textOf = (group: number): string => text.slice(...(spanOf(matches, match, group) ?? [0, 0]));
  const known = new Map<string, number>();
  for (const code of [
    pattern.replace(metavariable, ' '),
    ...variables.map((name) => textOf(matches.names.indexOf(name) + 1)),
  ])
    for (const token of tokensIn(code)) known.set(token, (known.get(token) ?? 0) + 1);
  const isComment = (token: string): boolean => /^[/#]/.test(token);
  // A `//` in a string reads as a comment here, which runs on past the end of its capture.
  const lost = tokensIn(textOf(0)).filter((token) => known.set(token, (known.get(token) ?? 0) - 1).get(token) === -1);
  const code = lost.filter((token) => !isComment(token));
  const [comment] = lost.filter(
    (token) => ![...known.keys()].some((each) => each !== token && isComment(each) && token.startsWith(each)),
  );
  return code.length > 0
    ? { what: code.join(' '), isCode: true }
    : comment === undefined
      ? undefined
      : { what: comment, isCode: false };
}

function startsLine(text: string, offset: number): boolean {
  return /^[\n]?$/.test(text.charAt(offset - indentAt(text, offset).length - 1));
}

function indentAt(text: string, offset: number): string {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  return present(/^[ \t]*/.exec(text.slice(start, offset)) ?? undefined)[0];
}
