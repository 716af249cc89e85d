import type { Span } from '../types';

export interface Include {
  /** With its quotes or angle brackets. */
  readonly span: Span;
  readonly name: string;
  readonly angled: boolean;
}

/** Space within a directive, which may go on after a backslash and through a comment. */
const gap = String.raw`(?:[ \t\f\v]|\\\r?\n|/\*(?:[^*]|\*(?!/))*\*/)*`;
const headerName = String.raw`("[^"\r\n]+"|<[^>\r\n]+>)`;

/** The preprocessor's tokens, as far as they make or hide a directive. */
const token = new RegExp(
  [
    String.raw`(?:^${gap}#${gap}(?:include|import|embed)|\b__has_include${gap}\()${gap}${headerName}`,
    String.raw`//(?:\\\r?\n|.)*`,
    String.raw`/\*[^]*?(?:\*/|(?![^]))`,
    String.raw`\b(?:u8|[uUL])?R"([^ ()\\\s]{0,16})\([^]*?\)\2"`,
    String.raw`"(?:\\\r?\n|\\.|[^"\\\r\n])*"`,
    String.raw`'(?:\\.|[^'\\\r\n]){1,8}'`,
  ].join('|'),
  'gm',
);

/** Those in every branch of an `#if`, and none in a comment or string. */
export function includesIn(text: string): Include[] {
  const includes: Include[] = [];
  for (const { 0: whole, 1: name, index } of text.matchAll(token)) {
    const end = index + whole.length;
    if (name !== undefined)
      includes.push({ span: [end - name.length, end], name: name.slice(1, -1), angled: name.startsWith('<') });
  }
  return includes;
}
