import detectIndent from 'detect-indent';
import { refuse } from '../storage/errors';
import { present } from '../util/collections';

/** How an editor indents a file: its settings, or with `detect`, what they come to if the text tells nothing. */
export interface Indentation {
  readonly insertSpaces: boolean;
  readonly tabSize: number;
  readonly detect: boolean;
}

/** The text that a snippet leaves if the user changes none of its placeholders. Throws for one that needs an editor. */
export function plainTextOf(snippet: string): string {
  const defaults = new Map<string, string>();
  const open: { tabStop: string; before: string }[] = [];
  let text = '';
  for (const [token, escaped, bare, braced, tabStop, choice, choices] of snippet.matchAll(
    /\\([$}\\])|\$(\d+)|\$\{(\d+)\}|\$\{(\d+):|\$\{(\d+)\|((?:\\.|[^\\|])*)\|\}|\$\{?\w|[^]/g,
  )) {
    if (tabStop !== undefined) {
      open.push({ tabStop, before: text });
      text = '';
    } else if (token === '}' && open.length > 0) {
      const { tabStop: own, before } = present(open.pop());
      defaults.set(own, text);
      text = before + text;
    } else if (choice !== undefined) {
      const [first] = present(/^(?:\\.|[^\\,])*/.exec(present(choices)) ?? undefined);
      defaults.set(choice, first.replace(/\\(.)/g, '$1'));
      text += defaults.get(choice);
    } else if (token.length > 1 && (escaped ?? bare ?? braced) === undefined) {
      refuse('It inserts a snippet with a variable or a transform, which only an editor can fill in.');
    } else {
      const mirrored = bare ?? braced;
      text += mirrored === undefined ? (escaped ?? token) : (defaults.get(mirrored) ?? '');
    }
  }
  return open.length === 0 ? text : refuse('It inserts a snippet with a placeholder that is not closed.');
}

export function indentationIn(text: string, settings: Indentation): Indentation {
  const { type, amount } = settings.detect ? detectIndent(text) : { type: undefined, amount: 0 };
  if (type === undefined) return settings;
  return {
    insertSpaces: type === 'space',
    tabSize: type === 'space' && amount > 1 && amount <= 8 ? amount : settings.tabSize,
    detect: false,
  };
}

/**
 * A snippet's text as VS Code inserts it: its later lines start with the indentation of the line that it goes into,
 * and all of them are indented in the file's own way.
 * @param lineStart What stands on that line before it.
 */
export function indented(text: string, lineStart: string, { insertSpaces, tabSize }: Indentation): string {
  const leading = (line: string): string => line.slice(0, line.search(/[^ \t]|$/));
  const lines = text.split(/\r\n?|\n/).map((own, index) => {
    const line = index === 0 ? own : leading(lineStart) + own;
    const width = [...leading(line)].reduce(
      (sum, each) => (each === ' ' ? sum + 1 : sum + tabSize - (sum % tabSize)),
      0,
    );
    const tabs = insertSpaces ? 0 : Math.floor(width / tabSize);
    return '\t'.repeat(tabs) + ' '.repeat(width - tabs * tabSize) + line.slice(leading(line).length);
  });
  return lines.join('\n');
}
