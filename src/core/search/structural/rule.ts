import type { Node, Tree } from 'web-tree-sitter';
import { literally } from '../../util/patterns';
import type { Grammar } from '../query';
import { dollarIn, parse } from './engine';
import { metavariable } from './syntax';

/** As ast-grep takes one. A `context` is the pattern with the code around it that makes it parse. */
export type Rule =
  | { readonly pattern: string | { readonly context: string; readonly selector: string } }
  | { readonly kind: string; readonly regex: string }
  | { readonly any: readonly Rule[] };

const inC = ['int _ = §;', 'void _() { § }', 'void _() { §; }', '§', '§ _;'];
const inClasses = [
  'class _ { int _ = §; }',
  'class _ { void _() { § } }',
  'class _ { void _() { §; } }',
  '§',
  'class _ { § }',
  'class _ { § _; }',
  'class _ { void _() { try {} § } }',
  '§ class _ {}',
];
const inScripts = ['§', 'class _ { § }', '({ § })', 'try {} §', '§ class _ {}'];

/**
 * What may stand around a pattern, so that it reads as an expression, a statement, a member or a type. By itself,
 * `foo($A)` is a macro's type to C, and a conversion to Go.
 */
const surroundings: Record<Grammar, readonly string[]> = {
  c: inC,
  cpp: [...inC, 'class _ { § };', 'void _() { try {} § }'],
  csharp: inClasses,
  go: ['var _ = §\n', 'func _() {\n§\n}\n', '§\n', 'var _ §\n'],
  java: inClasses,
  javascript: inScripts,
  python: ['§', '§\ndef _(): pass', 'try: pass\n§'],
  rust: ['§', 'fn _f() { § }', 'fn _f() { §; }', 'static _S: § = 0;'],
  tsx: [...inScripts, 'let _: §;'],
  typescript: [...inScripts, 'let _: §;'],
};

/** Matches the pattern in each way that it can be read. Undefined if it is not one piece of code. The grammar must be loaded. */
export function ruleFor(pattern: string, grammar: Grammar): Rule | undefined {
  const rules = new Map<string, Rule>();
  for (const around of surroundings[grammar]) {
    const [before = '', after = ''] = around.split('§');
    const reading = readingOf(pattern, before, after, grammar);
    if (!reading || rules.has(reading.shape)) continue;
    const { kind, shape, isFirst, isLeaf } = reading;
    if (/^\$\w+$/.test(pattern)) return { pattern };
    if (isLeaf) rules.set(shape, { kind, regex: `^${literally(pattern)}$` });
    else if (around === '§') rules.set(shape, { pattern });
    else if (isFirst) rules.set(shape, { pattern: { context: before + pattern + after, selector: kind } });
    // Any other reading of a call would be that of a declaration which happens to look the same.
    if (/call|invocation/.test(kind) && rules.size === 1) break;
  }
  if (rules.size > 0) return { any: [...rules.values()] };
  // ast-grep lets a variable stand where the grammar wants a string, as after `from`.
  const withString = [...pattern.matchAll(metavariable)].map(
    ({ 0: name, index }) => `${pattern.slice(0, index)}"x"${pattern.slice(index + name.length)}`,
  );
  return withString.some((each) => readingOf(each, '', '', grammar)) ? { pattern } : undefined;
}

/** The node that a pattern is within some code. ast-grep takes the first of its kind, which may be one of that code's. */
function readingOf(
  pattern: string,
  before: string,
  after: string,
  grammar: Grammar,
): { kind: string; shape: string; isFirst: boolean; isLeaf: boolean } | undefined {
  const dollar = dollarIn(grammar);
  const code = pattern.replace(metavariable, (name) => name.replaceAll('$', () => dollar));
  const root = parse(grammar, before + code + after);
  const tree = root.getInnerTree() as Tree;
  try {
    const [start, end] = [before.length, before.length + code.length];
    const node = tree.rootNode.namedDescendantForIndex(start, end);
    if (node?.startIndex !== start || node.parent === null || /_list$|^modifiers$/.test(node.type)) return undefined;
    if (node.endIndex !== end && !(/^[;\n]/.test(after) && node.endIndex === end + 1)) return undefined;
    // Among the members of a class, C# takes `if (a) {}` for a constructor.
    if (/^(if|for|foreach|while|switch|using|lock|catch)\b/.test(pattern) && node.type === 'constructor_declaration')
      return undefined;
    const isFirst = tree.rootNode.descendantsOfType(node.type)[0]?.startIndex === start;
    return isSound(tree.rootNode, dollar)
      ? { kind: node.type, shape: node.toString(), isFirst, isLeaf: /^\w+$/.test(pattern) }
      : undefined;
  } finally {
    tree.delete();
    root.free();
  }
}

/** A variable may stand where the grammar wants a whole statement. */
function isSound(node: Node, dollar: string): boolean {
  if (node.isMissing) return node.type === ';';
  if (node.isError) return node.text.startsWith(dollar) && /^[^\s(){};,]+$/.test(node.text);
  return !node.hasError || node.children.every((child) => isSound(child, dollar));
}
