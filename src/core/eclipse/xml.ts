import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { limits } from '../limits';
import { refuse } from '../storage/errors';
import { decodeUnicode, readBom } from '../storage/unicodeText';

export type { XmlElement };

/** Reads the root element. A document type is passed over, so no entity is ever expanded or fetched. */
export function readXml(bytes: Uint8Array): XmlElement {
  const text = decodeXml(bytes);
  const tooDeep = `The XML is nested deeper than the limit of ${limits.definitionDepth} levels.`;
  try {
    // Space before the declaration breaks the rules of XML, but an editor adds it easily and it means nothing.
    const { root } = parseXml(text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1'));
    if (!root) refuse('The file holds no XML element.');
    if (depthOf(root) > limits.definitionDepth) refuse(tooDeep);
    return root;
  } catch (error) {
    if (error instanceof RangeError) refuse(tooDeep);
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.replace(/ \(line \d+.*/s, '');
    const line = [...text]
      .slice(0, error.pos)
      .join('')
      .split(/\r\n?|\n/).length;
    const advice = /entity/i.test(cause) ? 'Entities are not expanded: write the text out' : 'Correct the file';
    refuse(`The XML is broken at line ${line}: ${cause}. ${advice} and import again.`);
  }
}

export function childrenOf(element: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = element?.children.filter((child) => child instanceof XmlElement) ?? [];
  return name === undefined ? elements : elements.filter((child) => child.name === name);
}

export function textOf(element: XmlElement | undefined, name: string): string | undefined {
  return childrenOf(element, name)[0]?.text;
}

function depthOf(element: XmlElement): number {
  return 1 + childrenOf(element).reduce((deepest, child) => Math.max(deepest, depthOf(child)), 0);
}

/** A byte order mark wins over the declaration, which an editor leaves alone when it saves in another encoding. */
function decodeXml(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']/.exec(start)?.[1];
  if (readBom(bytes) || declared === undefined || /^utf/i.test(declared)) return decodeUnicode(bytes).text;
  try {
    // Streaming keeps Node from taking windows-1252 for Latin-1.
    const decoder = new TextDecoder(declared, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    refuse(`The file cannot be read as ${declared}, which it declares. Save it as UTF-8.`);
  }
}
