import type { SgNode } from '@ast-grep/wasm';
import type { Tree } from 'web-tree-sitter';
import { present } from '../../util/collections';
import type { Matcher, Matches } from '../matches';
import { grammars, type Find, type Grammar } from '../query';
import { load, parse } from './engine';
import { ruleFor, type Rule } from './rule';
import { grammarNamed, grammarOfFile, variablesIn, wordsIn } from './syntax';

const stringKinds = [
  'string',
  'template_string',
  'string_literal',
  'raw_string_literal',
  'verbatim_string_literal',
  'interpolated_string_expression',
];

/** Finds what ast-grep would rewrite: of matches inside one another, the outermost. Each file must have a grammar. */
export function structuralMatcher({ find, language }: Find): Matcher {
  const pattern = find.trim();
  const [names, words] = [variablesIn(pattern), wordsIn(pattern)];
  const rules = new Map<Grammar, Rule | undefined>();
  return async (text, location, most) => {
    const grammar = language ? grammarNamed(language) : present(grammarOfFile(location));
    if (!rules.has(grammar)) rules.set(grammar, await load(grammar).then(() => ruleFor(pattern, grammar)));
    const rule = rules.get(grammar);
    if (rule === undefined) return grammars[grammar][0];
    if (!words.every((word) => text.includes(word))) return { spans: new Int32Array(), names };
    const parsed = parse(grammar, text);
    const [root, tree] = [parsed.root(), parsed.getInnerTree() as Tree];
    const nodes = root.findAll({ rule });
    try {
      return matchesOf(nodes, text, tree, { pattern, names, most });
    } finally {
      for (const owned of [...nodes, root, parsed]) owned.free();
      tree.delete();
    }
  };
}

function matchesOf(
  nodes: readonly SgNode[],
  text: string,
  tree: Tree,
  { pattern, names, most = Infinity }: { pattern: string; names: readonly string[]; most?: number },
): Matches {
  const [spans, strings]: [number[], number[]] = [[], []];
  let [begun, reached, nested] = [0, 0, 0];
  for (const node of nodes) {
    if (spans.length >= most * 2 * (names.length + 1)) break;
    const [start, end] = spanOf(node);
    if (start < reached) {
      // Two readings of the pattern may find a statement and its expression.
      if (start > begun || end < reached - 1) nested++;
      continue;
    }
    [begun, reached] = [start, end];
    // A semicolon that the pattern leaves out is no part of what is replaced.
    spans.push(
      start,
      text[end - 1] === ';' && !/;$|\$\$\$\w*$/.test(pattern) && !endsInCapture(node, names, end) ? end - 1 : end,
    );
    for (const name of names) spans.push(...captureOf(node, name));
    if (!text.slice(start, end).includes('\n')) continue;
    for (const string of tree.rootNode.descendantForIndex(start, end)?.descendantsOfType(stringKinds) ?? [])
      if (string.startPosition.row < string.endPosition.row) strings.push(string.startIndex, string.endIndex);
  }
  return { spans: Int32Array.from(spans), names, strings, nested };
}

function endsInCapture(node: SgNode, names: readonly string[], end: number): boolean {
  return names.some((name) => captureOf(node, name)[1] === end);
}

function captureOf(node: SgNode, name: string): [number, number] {
  const single = node.getMatch(name);
  const captured = single ? [single] : node.getMultipleMatches(name);
  const [first, last] = [captured[0], captured.at(-1)];
  const span: [number, number] = first && last ? [spanOf(first)[0], spanOf(last)[1]] : [-1, -1];
  for (const each of captured) each.free();
  return span;
}

/** In UTF-16 units. Each of these objects is memory of the WebAssembly's. */
function spanOf(node: SgNode): [number, number] {
  const range = node.range();
  const { start, end } = range;
  const span: [number, number] = [start.index, end.index];
  for (const owned of [start, end, range]) owned.free();
  return span;
}
