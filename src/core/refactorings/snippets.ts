import detectIndent from 'detect-indent';
import { refuse } from '../storage/errors';
import { getOrCreate, present } from '../util/collections';

/** How an editor indents a file: its settings, or with `detect`, what they come to if the text tells nothing. */
export interface Indentation {
  readonly insertSpaces: boolean;
  readonly tabSize: number;
  readonly detect: boolean;
}

/** A stretch of a snippet's text: either its own, or what a placeholder starts with. */
export interface SnippetPiece {
  readonly text: string;
  readonly placeholder: boolean;
}

/** The text that a snippet leaves if the user changes none of its placeholders. Throws for one that needs an editor. */
export function piecesOf(snippet: string): SnippetPiece[] {
  const defaults = new Map<string, string>();
  // A number may stand before the placeholder that gives its text.
  read(snippet, defaults);
  return read(snippet, defaults);
}

/** @param defaults Gets the first text that each number is given. The last stop, 0, is mirrored nowhere. */
function read(snippet: string, defaults: Map<string, string>): SnippetPiece[] {
  const pieces: SnippetPiece[] = [];
  const textAt = (tabStop: string, own: string): string =>
    tabStop === '0' ? own : own === '' ? (defaults.get(tabStop) ?? '') : getOrCreate(defaults, tabStop, () => own);
  const open: { tabStop: string; before: string }[] = [];
  let text = '';
  const addPlaceholder = (own: string): void => {
    if (open.length > 0) return void (text += own);
    pieces.push({ text, placeholder: false }, { text: own, placeholder: true });
    text = '';
  };
  for (const [token, escaped, bare, braced, tabStop, choice, choices] of snippet.matchAll(
    /\\([$}\\])|\$(\d+)|\$\{(\d+)\}|\$\{(\d+):|\$\{(\d+)\|((?:\\.|[^\\|])*)\|\}|\$\{?\w|[^]/g,
  )) {
    const mirrored = bare ?? braced;
    if (tabStop !== undefined) {
      open.push({ tabStop, before: text });
      text = '';
    } else if (token === '}' && open.length > 0) {
      const [closed, own] = [present(open.pop()), text];
      text = closed.before;
      addPlaceholder(textAt(closed.tabStop, own));
    } else if (choice !== undefined) {
      const first = present(choices)
        .replace(/^((?:\\.|[^\\,])*).*/s, '$1')
        .replace(/\\(.)/g, '$1');
      addPlaceholder(textAt(choice, first));
    } else if (mirrored !== undefined) {
      addPlaceholder(textAt(mirrored, ''));
    } else if (token.length > 1 && escaped === undefined) {
      refuse('It inserts a snippet with a variable or a transform, which only an editor can fill in.');
    } else {
      text += escaped ?? token;
    }
  }
  if (open.length > 0) refuse('It inserts a snippet with a placeholder that is not closed.');
  return [...pieces, { text, placeholder: false }].filter((piece) => piece.text !== '');
}

export function indentationIn(text: string, settings: Indentation): Indentation {
  const { type, amount } = settings.detect ? detectIndent(text) : { type: undefined, amount: 0 };
  if (type === undefined) return settings;
  const tabSize = type === 'space' && amount > 1 && amount <= 8 ? amount : settings.tabSize;
  return { insertSpaces: type === 'space', tabSize, detect: false };
}

/**
 * A snippet's text as VS Code inserts it: its later lines start with the indentation of the line that it goes into,
 * and all of them are indented in the file's own way. Lines inside a placeholder stay as they are.
 * @param lineStart What stands on that line before it.
 */
export function indented(pieces: readonly SnippetPiece[], lineStart: string, indentation: Indentation): string {
  const base = leadingSpace(lineStart);
  return pieces.reduce((before, { text, placeholder }) => {
    if (placeholder) return before + text;
    const lines = text.split(/\r\n?|\n/).map((line, index) => {
      if (index > 0 || /[\r\n]$/.test(before)) return reindented(base + line, indentation);
      return before === '' ? reindented(line, indentation) : line;
    });
    return before + lines.join('\n');
  }, '');
}

function leadingSpace(line: string): string {
  return line.slice(0, line.search(/[^ \t]|$/));
}

function reindented(line: string, { insertSpaces, tabSize }: Indentation): string {
  const space = leadingSpace(line);
  const width = [...space].reduce((sum, each) => (each === ' ' ? sum + 1 : sum + tabSize - (sum % tabSize)), 0);
  const tabs = insertSpaces ? 0 : Math.floor(width / tabSize);
  return '\t'.repeat(tabs) + ' '.repeat(width - tabs * tabSize) + line.slice(space.length);
}
