import { RegExpParser, visitRegExpAST, type AST } from '@eslint-community/regexpp';
import { withLineEnds } from '../edits/lines';
import { messageOf, refuse } from '../storage/errors';
import { literally } from '../util/patterns';
import type { Find } from './query';

/** A text or a regular expression, as the editor's Find takes it. */
export interface Pattern {
  readonly expression: RegExp;
  /**
   * What it is tried on: each `line` alone, unless it names a line break; then the whole text with `lf` for every line
   * end; or, if it can match nothing without a CR, which the editor never sees, the text `as is`.
   */
  readonly sees: 'line' | 'lf' | 'as is';
  /** Of its groups, from the first on; empty for one without a name. */
  readonly names: readonly string[];
  /** Every match holds one of these texts, in some case. They are ASCII. Undefined if there are no such. */
  readonly needles: readonly string[] | undefined;
}

/** Throws, with the cause, for a query that is no pattern. */
export function patternOf({ find, regex, matchCase }: Find): Pattern {
  if (find === '') refuse('There is nothing to find. Type a text or a pattern.');
  const source = regex ? inUnicodeMode(withLineEnds(find, '\n')) : literally(withLineEnds(find, '\n'));
  const tree = parse(source, true);
  const names: string[] = [];
  if (tree) visitRegExpAST(tree, { onCapturingGroupEnter: ({ name }) => names.push(name ?? '') });
  // The editor keeps `[\s\S]` to a line, though to cross lines is all that it is for.
  const crossesLines = /\n|\\[nrW]|\[\\s\\S\]|\[\\S\\s\]|\[\^\]|\(\?s/.test(source.replaceAll('\\\\', ''));
  const sees = tree && needsCarriageReturn(tree) ? 'as is' : crossesLines ? 'lf' : 'line';
  const flags = `gu${matchCase ? '' : 'i'}${sees === 'line' ? '' : 'm'}${names.length > 0 ? 'd' : ''}`;
  return { expression: new RegExp(source, flags), sees, names, needles: tree && needlesOf(tree.alternatives) };
}

function parse(source: string, unicode: boolean): AST.Pattern | undefined {
  try {
    return new RegExpParser().parsePattern(source, 0, source.length, { unicode });
  } catch {
    return undefined;
  }
}

function faultOf(source: string): string | undefined {
  try {
    return void new RegExp(source, 'u');
  } catch (error) {
    return messageOf(error).replace(/: \/.*\/u: /s, ': ');
  }
}

/** Unicode mode rejects habits that can mean only one thing, such as `\-` and a lone `{`. Those are spelt out. */
function inUnicodeMode(source: string): string {
  const fault = faultOf(source);
  if (fault === undefined) return source;
  if (/\[:[a-z]+:\]|\{,\d/.test(source))
    refuse('JavaScript has neither [:classes:] nor {,n}. Write [a-z] or \\p{L}, and {0,n}.');
  // A property or a code point means something in Unicode mode alone, so the other must not read it.
  const masked = source.replace(/\\[pPu]\{[^}]*\}|\\./gs, (escape) =>
    escape.length > 2 ? '\\w'.padEnd(escape.length, '.') : escape,
  );
  const tree = parse(masked, false);
  const habits: AST.Character[] = [];
  if (tree)
    visitRegExpAST(tree, {
      onCharacterEnter: (node) => void (/^(\\[^\p{L}\p{N}]|[{}\]])$/u.test(node.raw) && habits.push(node)),
    });
  const spelt = habits.reduceRight(
    (text, { start, end, value }) => `${text.slice(0, start)}\\u{${value.toString(16)}}${text.slice(end)}`,
    source,
  );
  return faultOf(spelt) === undefined ? spelt : refuse(`${fault}. Correct the pattern.`);
}

function needsCarriageReturn(node: AST.Pattern | AST.Element): boolean {
  switch (node.type) {
    case 'Character':
      return node.value === 0x0d;
    case 'CharacterClass':
      return (
        !node.negate &&
        node.elements.length > 0 &&
        node.elements.every((each) => each.type === 'Character' && each.value === 0x0d)
      );
    case 'Quantifier':
      return node.min > 0 && needsCarriageReturn(node.element);
    default:
      return (
        'alternatives' in node &&
        !('negate' in node && node.negate) &&
        node.alternatives.every(({ elements }) => elements.some(needsCarriageReturn))
      );
  }
}

const mostNeedles = 16;

function needlesOf(alternatives: readonly AST.Alternative[]): string[] | undefined {
  const each = alternatives.map(({ elements }) => bestOf(choicesIn(elements)));
  const all = [...new Set(each.flatMap((needles) => needles ?? []))];
  return each.includes(undefined) || all.length > mostNeedles ? undefined : all;
}

/** Lists of needles, any one of which would do. */
function choicesIn(elements: readonly AST.Element[]): (string[] | undefined)[] {
  const choices: (string[] | undefined)[] = [];
  let run = '';
  for (const element of [...elements, undefined]) {
    const inner = element?.type === 'Quantifier' && element.min > 0 ? element.element : element;
    // Some legacy encodings have other signs at the places of `\` and `~`.
    const isPlain = inner?.type === 'Character' && /[ -[\]-}\t]/.test(String.fromCodePoint(inner.value));
    if (isPlain) run += String.fromCodePoint(inner.value);
    if (isPlain && inner === element) continue;
    if (run !== '') choices.push([run]);
    run = '';
    // A group with flags of its own may ignore case where the pattern does not.
    if (inner?.type === 'CapturingGroup' || (inner?.type === 'Group' && !inner.modifiers))
      choices.push(needlesOf(inner.alternatives));
  }
  return choices;
}

function bestOf(choices: readonly (string[] | undefined)[]): string[] | undefined {
  const worth = (needles: readonly string[]): number =>
    Math.min(...needles.map(({ length }) => length)) - needles.length / mostNeedles;
  return choices.filter((needles) => needles !== undefined).sort((a, b) => worth(b) - worth(a))[0];
}
