import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/python';
import type { Span } from '../types';

/** `a.b` or `a.b as c`, in either kind of import. */
export interface Imported {
  readonly names: readonly string[];
  readonly alias: string | undefined;
  /** Of the dotted name, and of that with its alias. */
  readonly span: Span;
  readonly whole: Span;
}

export interface ImportStatement {
  readonly span: Span;
  /** Undefined for a plain `import`. `head` runs from `from` to the end of `import`. */
  readonly from?: {
    readonly level: number;
    readonly names: readonly string[];
    readonly span: Span;
    readonly head: Span;
  };
  /** Empty for `*`. */
  readonly imported: readonly Imported[];
  readonly bracketed: boolean;
}

/** A variable outside the imports, with the attributes that follow it. */
export interface Use {
  readonly start: number;
  readonly names: readonly string[];
}

export interface PythonSource {
  readonly statements: readonly ImportStatement[];
  readonly uses: readonly Use[];
  /** What its top level defines or assigns. */
  readonly defined: ReadonlySet<string>;
}

const dottedName = /[\p{ID_Continue}]+(?:\.[\p{ID_Continue}]+)*/uy;

export function readPython(text: string): PythonSource {
  const [statements, uses, defined] = [[] as ImportStatement[], [] as Use[], new Set<string>()];
  parser.parse(text).iterate({
    enter(cursor) {
      const { name, from, to } = cursor;
      if (name === 'ImportStatement') return (statements.push(...statementOf(cursor.node, text)), false);
      if (name !== 'VariableName' || text[from - 1] === '.') return true;
      dottedName.lastIndex = from;
      uses.push({ start: from, names: (dottedName.exec(text)?.[0] ?? '').split('.') });
      const { parent } = cursor.node;
      const isDefinition = /^(Function|Class)Definition$/.test(parent?.name ?? '');
      if (isDefinition || (parent?.name === 'AssignStatement' && parent.from === from)) {
        if (/^(Script|DecoratedStatement)$/.test(parent?.parent?.name ?? '')) defined.add(text.slice(from, to));
      }
      return true;
    },
  });
  return { statements, uses, defined };
}

interface Token {
  readonly text: string;
  readonly span: Span;
}

function statementOf(node: SyntaxNode, text: string): ImportStatement[] {
  const tokens: Token[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling)
    if (child.name !== 'Comment' && child.to > child.from)
      tokens.push({ text: text.slice(child.from, child.to), span: [child.from, child.to] });
  const keyword = tokens.findIndex((token) => token.text === 'import');
  if (keyword < 0) return [];
  const [source, list] = [tokens.slice(1, keyword), tokens.slice(keyword + 1)];
  const items: Token[][] = [[]];
  for (const token of list) {
    if (token.text === ',') items.push([]);
    else if (!/^[()*]$/.test(token.text)) items.at(-1)?.push(token);
  }
  const imported = items
    .filter(({ length }) => length > 0)
    .map((item): Imported => {
      const aliased = item.at(-2)?.text === 'as';
      const own = aliased ? item.slice(0, -2) : item;
      return {
        names: joinedText(own).split('.'),
        alias: aliased ? item.at(-1)?.text : undefined,
        span: spanOf(own),
        whole: spanOf(item),
      };
    });
  const statement = { span: spanOf(tokens), imported, bracketed: list[0]?.text === '(' };
  if (keyword === 0) return [statement];
  const [, dots = '', name = ''] = /^(\.*)(.*)$/s.exec(joinedText(source)) ?? [];
  const from = {
    level: dots.length,
    names: name === '' ? [] : name.split('.'),
    span: spanOf(source),
    head: spanOf(tokens.slice(0, keyword + 1)),
  };
  return source.length === 0 ? [] : [{ ...statement, from }];
}

function joinedText(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join('');
}

function spanOf(tokens: readonly Token[]): Span {
  return [tokens[0]?.span[0] ?? 0, tokens.at(-1)?.span[1] ?? 0];
}
