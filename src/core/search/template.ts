import { withLineEnds } from '../edits/lines';
import { present } from '../util/collections';
import type { Replace } from './query';

/** A text as it stands, or a group with what is done to its case. */
type Piece = string | { readonly group: number; readonly cases: string };

/**
 * Reads a replacement as the editor does. The result gives the text for a match from its groups, the whole of it first.
 * The replacement's own line breaks become `lineEnd`; those in a group stay as they are.
 */
export function templateOf(
  { replace, regex, preserveCase }: Replace,
  names: readonly string[],
): (group: (index: number) => string, lineEnd: string) => string {
  const pieces = regex ? piecesOf(withLineEnds(replace, '\n'), names) : [withLineEnds(replace, '\n')];
  return (group, lineEnd) => {
    let text = '';
    for (const piece of pieces)
      text +=
        typeof piece !== 'string'
          ? withCase(group(piece.group), piece.cases)
          : lineEnd === '\n'
            ? piece
            : piece.replaceAll('\n', lineEnd);
    return preserveCase ? inCaseOf(group(0), text) : text;
  };
}

const escapes: Record<string, string> = { '\\n': '\n', '\\t': '\t', '\\\\': '\\', $$: '$' };

function piecesOf(replace: string, names: readonly string[]): Piece[] {
  // A change of case waits for the next group, however far on that is.
  let cases = '';
  const reference = (group: number): Piece => ({ group, cases: [cases, (cases = '')][0] as string });
  return (replace.match(/\\.|\$(?:[$&0]|[1-9]\d?|<[^>$\\]*>)|[^]/gs) ?? []).flatMap((token): Piece | Piece[] => {
    if (/^\\[uUlL]$/.test(token)) return ((cases += token.charAt(1)), []);
    if (Object.hasOwn(escapes, token) || !/^\$./.test(token)) return escapes[token] ?? token;
    if (token === '$&') return reference(0);
    if (token.startsWith('$<'))
      return token.length > 3 && names.includes(token.slice(2, -1))
        ? reference(names.indexOf(token.slice(2, -1)) + 1)
        : token;
    // `$12` is group 1 and a 2 where there is no group 12.
    const digits = [token.slice(1), token.charAt(1)].find((each) => Number(each) <= names.length);
    if (digits === undefined) return ((cases = ''), token);
    return [reference(Number(digits)), token.slice(1 + digits.length)];
  });
}

/** `u` and `l` change one letter each; `U` and `L` all the rest. */
function withCase(text: string, cases: string): string {
  if (cases === '') return text;
  let next = 0;
  const changed = [...text].map((letter) => {
    const change = cases.charAt(next);
    if (change === 'u' || change === 'l') next++;
    return change === '' ? letter : change.toLowerCase() === 'u' ? letter.toUpperCase() : letter.toLowerCase();
  });
  return changed.join('');
}

function inCaseOf(model: string, text: string): string {
  if (model === '') return text;
  const [separator, other] = ['-', '_'].filter(
    (each) => model.includes(each) && model.split(each).length === text.split(each).length,
  );
  if (separator !== undefined && other === undefined) {
    const models = model.split(separator);
    return text
      .split(separator)
      .map((part, index) => inCaseOf(present(models[index]), part))
      .join(separator);
  }
  if (model === model.toUpperCase()) return text.toUpperCase();
  if (model === model.toLowerCase()) return text.toLowerCase();
  const [first = ''] = model;
  return withCase(text, first !== first.toLowerCase() ? 'u' : first !== first.toUpperCase() ? 'l' : '');
}
