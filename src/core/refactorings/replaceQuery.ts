import { withLineEnds } from '../edits/lines';
import { messageOf, refuse } from '../storage/errors';
import { present } from '../util/collections';
import { literally } from '../util/patterns';

export interface ReplaceQuery {
  readonly find: string;
  readonly replace: string;
  readonly regex?: boolean;
  readonly matchCase?: boolean;
  readonly wholeWord?: boolean;
  readonly preserveCase?: boolean;
}

export interface Pattern {
  readonly expression: RegExp;
  /** As in VS Code's Search, a pattern is tried on each line alone unless it names a line break. */
  readonly byLine: boolean;
  /** Whether it names a CR, and so must see the line ends as they are. */
  readonly raw: boolean;
}

/** The groups of a match, the whole of it first. */
export interface Match {
  readonly index: number;
  readonly groups: readonly (string | undefined)[];
  readonly named?: Readonly<Record<string, string | undefined>>;
  /** Where each group is, for a pattern that can match across lines. */
  readonly spans?: RegExpIndicesArray;
}

/** Throws, with the cause, for a query that is no pattern. */
export function patternOf({ find, regex, matchCase, wholeWord }: ReplaceQuery): Pattern {
  if (find === '') refuse('There is nothing to find. Type a text or a pattern.');
  const source = (regex ? find : literally(find)).replaceAll('\r\n', '\n');
  const unescaped = source.replaceAll('\\\\', '');
  const shape = {
    byLine: Boolean(regex) && !/\n|\\[nr]|\[\\s\\S\]|\[\\S\\s\]|\[\^\]|\(\?s/.test(unescaped),
    raw: /\r|\\r/.test(unescaped),
  };
  const compile = (unicode: boolean): RegExp => {
    const letter = unicode ? '[\\p{L}\\p{N}_]' : '[\\w\\u00c0-\\u1fff]';
    const edge = `(?:(?<!${letter})|(?!${letter}))`;
    const flags = `gm${matchCase ? '' : 'i'}${unicode ? 'u' : ''}`;
    const plain = new RegExp(source, flags);
    return new RegExp(wholeWord ? `${edge}(?:${source})${edge}` : plain, regex && !shape.byLine ? `${flags}d` : flags);
  };
  try {
    return { ...shape, expression: compile(true) };
  } catch {
    // Unicode mode rejects harmless habits, such as `\-` and a lone `{`.
    try {
      return { ...shape, expression: compile(false) };
    } catch (error) {
      refuse(`${messageOf(error)}. Correct the pattern.`);
    }
  }
}

/** The text that takes the place of a match. Its own line breaks become `lineEnd`; those in a group stay as they are. */
export function replacementFor(
  { replace: given, regex, preserveCase }: ReplaceQuery,
  { groups, named }: Match,
  lineEnd = '\n',
): string {
  const token = /\\([nt\\])|((?:\\[uUlL])*)\$(\$|&|\d\d?|<[^>]*>)/g;
  const replace = lineEnd === '\n' ? given : withLineEnds(given, lineEnd);
  const expanded = !regex
    ? replace
    : replace.replace(token, (whole, escape?: string, cases = '', name = '') => {
        const reference = String(name);
        if (escape) return escape === 'n' ? lineEnd : escape === 't' ? '\t' : '\\';
        if (reference === '$') return '$';
        if (reference.startsWith('<'))
          return named && reference.slice(1, -1) in named
            ? withCase(named[reference.slice(1, -1)] ?? '', String(cases))
            : whole;
        // `$12` is group 1 and a 2 where there is no group 12.
        const digits = reference === '&' ? '0' : Number(reference) < groups.length ? reference : reference.charAt(0);
        return Number(digits) < groups.length
          ? withCase(groups[Number(digits)] ?? '', String(cases)) + reference.slice(digits.length)
          : whole;
      });
  return preserveCase ? inCaseOf(present(groups[0]), expanded) : expanded;
}

/** `\u` and `\l` change one letter each; `\U` and `\L` all the rest. */
function withCase(text: string, modifiers: string): string {
  const [modifier, rest] = [modifiers.charAt(1), modifiers.slice(2)];
  if (modifier === '') return text;
  const change = (part: string): string => (modifier.toLowerCase() === 'u' ? part.toUpperCase() : part.toLowerCase());
  return modifier < 'a' ? change(text) : change(text.charAt(0)) + withCase(text.slice(1), rest);
}

function inCaseOf(model: string, text: string): string {
  for (const separator of ['-', '_']) {
    const [models, parts] = [model.split(separator), text.split(separator)];
    if (models.length > 1 && models.length === parts.length)
      return parts.map((part, index) => inCaseOf(present(models[index]), part)).join(separator);
  }
  const [upper, lower] = [model.toUpperCase(), model.toLowerCase()];
  if (upper === lower) return text;
  if (model === upper || model === lower) return model === upper ? text.toUpperCase() : text.toLowerCase();
  return withCase(text, model.charAt(0) === upper.charAt(0) ? '\\u' : '\\l');
}
