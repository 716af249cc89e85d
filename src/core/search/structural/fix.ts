import { withLineEnds } from '../../edits/lines';
import { refuse } from '../../storage/errors';
import { present } from '../../util/collections';
import { spanOf, type Matches } from '../matches';
import type { Replace } from '../query';
import { metavariable, variablesIn } from './syntax';

/** ast-grep would put nothing in the place of a variable that the pattern lacks. */
export function assertFixFits({ find, replace }: Replace): void {
  const known = variablesIn(find);
  const unknown = variablesIn(replace).find((name) => !known.includes(name));
  if (unknown !== undefined)
    refuse(`The pattern has no $${unknown}. Use it there too, or take it out of the replacement.`);
}

/**
 * The text for a match. Its lines are indented as the match's first is, and those of a capture keep their depth below
 * the capture's first. A line inside a string is left as it is.
 */
export function fixFor(fix: string, text: string, matches: Matches, match: number, lineEnd: string): string {
  const indent = indentAt(text, present(spanOf(matches, match))[0]);
  const template = withLineEnds(fix, '\n');
  const isInString = (offset: number): boolean =>
    matches.strings?.some(
      (start, index, all) => index % 2 === 0 && start <= offset && offset < present(all[index + 1]),
    ) === true;
  return template.replace(
    new RegExp(`${metavariable.source}|\\n`, 'g'),
    (token, name: string | undefined, at: number) => {
      if (token === '\n') return template[at + 1] === '\n' ? lineEnd : lineEnd + indent;
      if (name === undefined || !matches.names.includes(name)) return token;
      const [start, end] = spanOf(matches, match, matches.names.indexOf(name) + 1) ?? [0, 0];
      const [old, fresh] = [indentAt(text, start), indent + indentAt(template, at)];
      return text
        .slice(start, end)
        .replace(/\n([ \t]*)(?=\S)/g, (whole, own: string, offset: number) =>
          own.startsWith(old) && !isInString(start + offset) ? `\n${fresh}${own.slice(old.length)}` : whole,
        );
    },
  );
}

function indentAt(text: string, offset: number): string {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  return present(/^[ \t]*/.exec(text.slice(start, offset)) ?? undefined)[0];
}
