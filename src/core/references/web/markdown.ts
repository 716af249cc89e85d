import { parser, Table } from '@lezer/markdown';
import { decodeHTMLStrict } from 'entities';
import { shifted, type Site } from '../sites';
import { htmlSites } from './html';
import { pageCompletions, type Page } from './page';

const markdown = parser.configure(Table);

export function markdownSites(page: Page, text: string): Site[] {
  const sites: Site[] = [];
  // The parser knows one line end. A space before it keeps every offset.
  markdown.parse(text.replaceAll('\r\n', ' \n').replaceAll('\r', '\n')).iterate({
    enter({ name, from, to, node }) {
      const raw = (): string => text.slice(from, to);
      if (name === 'HTMLBlock' || name === 'HTMLTag') {
        for (const site of shifted(htmlSites(page, raw()).sites, from)) sites.push(site);
      } else if (name === 'URL' && node.parent?.name !== 'Autolink') {
        const spaces = text[from] === '<';
        const syntax = { unescape, spaces, completions: pageCompletions };
        sites.push(spaces ? page.siteOf(from + 1, raw().slice(1, -1), syntax) : page.siteOf(from, raw(), syntax));
      }
    },
  });
  return sites;
}

function unescape(raw: string): string {
  return decodeHTMLStrict(raw.replace(/\\([!-/:-@[-`{-~])/g, '$1'));
}
