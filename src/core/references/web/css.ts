import { tokenize, TokenType, type CSSToken } from '@csstools/css-tokenizer';
import { extensionOf } from '../languages';
import type { Site } from '../sites';
import type { Completion, Page } from './page';

const importRules = /^@(import|use|forward)$/i;
const urlFunctions = /^(url|src|(-webkit-)?image-set)\($/i;

/** What Sass and Less add to the name in an import. */
const partials = ['.scss', '.less', '.css'].flatMap((extension): Completion[] => [
  ['', '', extension],
  ['', '_', extension],
  [extension, '_', extension],
  ['', '', `/index${extension}`],
  ['', '', `/_index${extension}`],
]);

/** In a style sheet, a `<style>` or a `style` attribute. */
export function cssSites(page: Page, css: string): Site[] {
  const sites: Site[] = [];
  const isCompiled = /^\.(scss|less)$/.test(extensionOf(page.file));
  const add = (start: number, raw: string, spaces: boolean, completions?: Completion[]): void =>
    void sites.push(
      page.siteOf(start, raw, { unescape, spaces, completions, literal: isCompiled && completions !== undefined }),
    );
  const open: string[] = [];
  let importing = false;
  const tokens: CSSToken[] = tokenize({ css: isCompiled ? withoutLineComments(css) : css });
  for (const [type, raw, start] of tokens) {
    if (type === TokenType.AtKeyword) importing = importRules.test(raw);
    else if (type === TokenType.Semicolon || type === TokenType.OpenCurly) importing = false;
    else if (type === TokenType.Function || type === TokenType.OpenParen) open.push(raw);
    else if (type === TokenType.CloseParen) open.pop();
    else if (type === TokenType.URL) {
      const [, lead = '', url = ''] = /^([^(]*\(\s*)(.*?)\s*\)?$/s.exec(raw) ?? [];
      add(start + lead.length, url, false);
    } else if (type === TokenType.String && (open.length === 0 ? importing : urlFunctions.test(open.at(-1) ?? ''))) {
      add(start + 1, raw.slice(1, -1), true, open.length === 0 ? partials : undefined);
    }
  }
  return sites;
}

function withoutLineComments(text: string): string {
  return text.replace(/^[ \t]*\/\/.*/gm, (comment) => ' '.repeat(comment.length));
}

function unescape(raw: string): string {
  return raw.replace(/\\(?:([\da-f]{1,6})\s?|(.))/gis, (_, hex?: string, character?: string) =>
    hex === undefined ? String(character) : String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)),
  );
}
