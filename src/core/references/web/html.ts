import { decodeHTMLAttribute } from 'entities';
import { Parser } from 'htmlparser2';
import { shifted, type Site } from '../sites';
import type { Span } from '../types';
import { cssSites } from './css';
import { pageCompletions, type Page } from './page';

const urlAttributes = new Set(['href', 'src', 'poster', 'xlink:href', 'background', 'cite', 'manifest', 'data-src']);
const listAttributes = new Set(['srcset', 'imagesrcset', 'data-srcset']);
/** A URL runs to the next space, less the commas at its end. What follows it up to a comma describes it. */
const listItem = /([^\s,](?:\S*[^\s,])?)(?:,+|[^,]*)/g;

/** `scripts` are the texts of the `<script>` elements, which are another finder's. */
export function htmlSites(page: Page, html: string): { sites: Site[]; scripts: Span[] } {
  const [sites, scripts]: [Site[], Span[]] = [[], []];
  let [element, contentStart, isCode, isLocal] = ['', 0, false, true];
  const attribute = (name: string, value: string, start: number, spaces: boolean): void => {
    const syntax = { unescape: decodeHTMLAttribute, spaces, completions: pageCompletions };
    if (name === 'type' && element === 'script') isCode = /module|script|babel/i.test(value);
    else if (name === 'style') sites.push(...shifted(cssSites(page, value), start));
    else if (listAttributes.has(name))
      for (const { 1: url = '', index } of value.matchAll(listItem))
        sites.push(page.siteOf(start + index, url, { ...syntax, spaces: false }));
    else if (urlAttributes.has(name) || (name === 'data' && element === 'object'))
      sites.push(page.siteOf(start + value.length - value.trimStart().length, value.trim(), syntax));
    if (name === 'href' && element === 'base') isLocal = page.setBase(value);
  };
  const parser: Parser = new Parser(
    {
      onopentagname: (name) => ([element, isCode] = [name, true]),
      onattribute(name, value, quote) {
        const start = html.indexOf(value, html.indexOf('=', parser.startIndex) + 1 + Number(Boolean(quote)));
        if (value !== '' && isLocal) attribute(name, value, start, Boolean(quote));
      },
      onopentag: () => (contentStart = parser.endIndex + 1),
      onclosetag(name, implied) {
        const content: Span = [contentStart, implied ? contentStart : parser.startIndex];
        if (name === 'style' && isLocal) sites.push(...shifted(cssSites(page, html.slice(...content)), contentStart));
        if (name === 'script' && isCode && /import|export|require/.test(html.slice(...content))) scripts.push(content);
      },
    },
    { decodeEntities: false, recognizeSelfClosing: true },
  );
  parser.end(html);
  return { sites, scripts };
}
