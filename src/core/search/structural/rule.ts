import type { Node, Tree } from 'web-tree-sitter';
import { literally } from '../../util/patterns';
import type { Grammar } from '../query';
import { dollarIn, parse } from './engine';
import { metavariable } from './syntax';

/** As ast-grep takes one. A `context` is the pattern with the code around it that makes it parse. */
export type Rule =
  | { readonly pattern: string | { readonly context: string; readonly selector: string } }
  | { readonly kind: string; readonly regex: string };

/**
 * What may stand around a pattern, the likeliest reading first: as an expression, a statement, or a member. By itself,
 * `foo($A)` is a macro's type to C, and a conversion to Go.
 */
const surroundings: Partial<Record<Grammar, readonly string[]>> = {
  c: ['int _ = @;', 'void _() { @ }', 'void _() { @; }', '@'],
  cpp: ['int _ = @;', 'void _() { @ }', 'void _() { @; }', '@', 'class _ { @ };'],
  csharp: ['class _ { int _ = @; }', 'class _ { void _() { @ } }', 'class _ { void _() { @; } }', '@', 'class _ { @ }'],
  go: ['var _ = @\n', 'func _() {\n@\n}\n', '@\n'],
  java: ['class _ { int _ = @; }', 'class _ { void _() { @ } }', 'class _ { void _() { @; } }', '@', 'class _ { @ }'],
  rust: ['@', 'fn _f() { @ }', 'fn _f() { @; }'],
  python: ['@'],
};
const inScripts = ['@', 'class _ { @ }', '({ @ })'];

/** Undefined if the pattern is not one piece of code in that language. Its grammar must be loaded. */
export function ruleFor(pattern: string, grammar: Grammar): Rule | undefined {
  for (const around of surroundings[grammar] ?? inScripts) {
    const [before = '', after = ''] = around.split('@');
    const code = pattern.replace(metavariable, (name) =>
      name.replaceAll('$', dollarIn(grammar) === '$' ? '$$' : dollarIn(grammar)),
    );
    const root = parse(grammar, before + code + after);
    const tree = root.getInnerTree() as Tree;
    const [start, end] = [before.length, before.length + code.length];
    const node = tree.rootNode.namedDescendantForIndex(start, end);
    const fits =
      node?.startIndex === start &&
      (node.endIndex === end || (after.startsWith(';') && node.endIndex === end + 1)) &&
      node.parent !== null;
    const selector =
      fits && isSound(tree.rootNode, dollarIn(grammar)) && !/_list$/.test(node.type) ? node.type : undefined;
    // ast-grep takes the first node of that kind, which for a lone name is one of the surroundings.
    const isFirst = selector !== undefined && tree.rootNode.descendantsOfType(selector)[0]?.startIndex === start;
    const isLeaf = node?.namedChildCount === 0;
    tree.delete();
    root.free();
    if (selector === undefined) continue;
    if (around === '@' || /^\$\w+$/.test(pattern)) return { pattern };
    if (isFirst) return { pattern: { context: before + pattern + after, selector } };
    if (isLeaf) return { kind: selector, regex: `^${literally(pattern)}$` };
  }
  return undefined;
}

/** A variable may stand where the grammar wants a whole statement. */
function isSound(node: Node, dollar: string): boolean {
  if (node.isMissing) return node.type === ';';
  if (node.isError) return node.text.startsWith(dollar) && /^[^\s(){};,]+$/.test(node.text);
  return !node.hasError || node.children.every((child) => isSound(child, dollar));
}
