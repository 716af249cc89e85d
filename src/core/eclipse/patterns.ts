import type { Condition } from '../folders/definition/types';

type Subject = NonNullable<Condition['match']>;

/** An Eclipse wildcard: `*` is any text, slashes too; `?` is one character; a backslash escapes those and itself. */
export function wildcardCondition(pattern: string, subject: Subject, ignoreCase: boolean): Condition {
  // On a name it means what a glob does, and a glob reads better.
  if (subject === 'name' && /^[^\\/[\]{}()\s]([^\\/[\]{}()]*[^\\/[\]{}()\s])?$/.test(pattern)) {
    return { glob: pattern.replace(/\*+/g, '*'), ignoreCase };
  }
  const source = pattern.replace(/\\[*?\\]|\*+|[?^$.+()[\]{}|\\]/g, (token) =>
    token.startsWith('*') ? '.*' : token === '?' ? '.' : token.length === 2 ? token : `\\${token}`,
  );
  return regexCondition(`^${source}$`, subject, ignoreCase);
}

/** A Java regular expression that must match the whole text. Throws if JavaScript cannot say the same. */
export function javaRegexCondition(pattern: string, subject: Subject, ignoreCase: boolean): Condition {
  const body = pattern.replace(/^\(\?i\)/, '');
  let inClass = false;
  const source = body.replace(
    /\\Q(.*?)(?:\\E|$)|\\p\{(\w+)\}|\\x\{|\\.|&&|[[\]]/gs,
    (token, quoted?: string, property?: string) => {
      if (quoted !== undefined) return quoted.replace(/[^\w\s]/g, '\\$&');
      const members = property === undefined ? undefined : posixClasses.get(property);
      if (members) return inClass ? members : `[${members}]`;
      const anchor = anchors.get(token);
      if (anchor) return anchor;
      if (/^\\([aehpvGHNPRVX]|x\{)/.test(token) || (inClass && (token === '&&' || token === '[')))
        throw new SyntaxError(`${token} is Java's own syntax`);
      if (token === '[' || token === ']') inClass = token === '[';
      return token;
    },
  );
  new RegExp(source);
  return regexCondition(`^(?:${source})$`, subject, ignoreCase || body !== pattern);
}

const anchors = new Map(Object.entries({ '\\A': '^', '\\z': '$', '\\Z': '$' }));
const posixClasses = new Map(
  Object.entries({
    Lower: 'a-z',
    Upper: 'A-Z',
    Alpha: 'a-zA-Z',
    Digit: '0-9',
    Alnum: 'a-zA-Z0-9',
    XDigit: '0-9a-fA-F',
    Space: '\\s',
    Blank: ' \\t',
    Punct: '!-/:-@\\[-`{-~',
  }),
);

function regexCondition(regex: string, subject: Subject, ignoreCase: boolean): Condition {
  return { regex, ...(subject === 'name' ? {} : { match: subject }), ...(ignoreCase ? { ignoreCase } : {}) };
}
