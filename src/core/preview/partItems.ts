import type { PlannedPart } from '../changes/draft/plannedPart';
import type { DiskItem } from '../changes/operations';
import { decodeFile } from '../changes/text/encodings';
import { readBom } from '../storage/unicodeText';
import { counted, sizeInWords } from '../util/words';
import { compareLines, wholeFileOutline, type OutlineRow } from './lineDiff';
import type { Section } from './messages';
import { visible } from './spans';

// How the parts that are no edits of text are shown.

export interface Naming {
  /** A location as the user knows it, with slashes. */
  shorten(location: string): string;
  encodingFor(location: string): string;
}

export function describePart(planned: PlannedPart, naming: Naming): Pick<Section, 'kind' | 'note' | 'rowCount'> {
  const { part, items, folder } = planned;
  const files = items && `, ${counted(items.filter(({ type }) => type !== 'folder').length, 'file')}`;
  const what = folder ? `folder${files ?? ''}` : items?.[0]?.type === 'link' ? 'symbolic link' : 'file';
  const rowCount = items || part.kind === 'refused' ? 3 : 0;
  switch (part.kind) {
    case 'move':
    case 'copy': {
      const destination = visible(naming.shorten(planned.destination ?? part.to));
      return {
        kind: part.kind,
        note: `${part.kind === 'move' ? 'moves' : 'is copied'} to ${destination}`,
        rowCount: 0,
      };
    }
    case 'create':
    case 'createFolder':
      return { kind: 'create', note: `new ${what}`, rowCount };
    case 'link':
      return part.replaces === undefined
        ? { kind: 'create', note: 'new symbolic link', rowCount }
        : { kind: 'edit', note: 'symbolic link, pointed anew', rowCount };
    case 'delete':
      return { kind: 'delete', note: `deleted ${what}`, rowCount };
    case 'mode':
      return { kind: 'mode', note: part.executable ? 'made executable' : 'no longer executable', rowCount };
    case 'write':
      return { kind: 'edit', note: 'all bytes replaced', rowCount };
    case 'text':
    case 'refused':
      return { kind: 'refused', note: part.name ?? 'cannot be done', rowCount };
  }
}

/** The texts of the one file that a part creates, deletes or writes. Undefined for a folder, a link or a binary file. */
export function textsOfPart(
  { part, items: [first] = [], location }: PlannedPart,
  naming: Pick<Naming, 'encodingFor'>,
): { before: string; after: string } | undefined {
  if (first?.type !== 'file' || part.kind === 'copy') return undefined;
  const decode = (bytes: Uint8Array): string | undefined => decodeFile(bytes, naming.encodingFor(location))?.text;
  const before = part.kind === 'create' ? '' : decode(first.bytes);
  const after = part.kind === 'delete' ? '' : decode(part.kind === 'write' ? part.bytes : first.bytes);
  return before === undefined || after === undefined ? undefined : { before, after };
}

export function partRows(planned: PlannedPart, naming: Naming): OutlineRow[] {
  const { part, items = [] } = planned;
  const texts = textsOfPart(planned, naming);
  const described = (kind: OutlineRow['kind'], own: readonly DiskItem[]): OutlineRow[] =>
    own.flatMap((item) => (item.type === 'folder' ? [] : { kind, text: inWords(item, !texts), line: 1 }));
  switch (part.kind) {
    case 'refused':
      return (part.lines ?? []).map((line) => ({
        kind: kindsOfSigns[line.charAt(0)] ?? 'context',
        text: line.slice(1),
        line: 1,
      }));
    case 'create':
      return texts ? wholeFileOutline(texts.after, 'added') : described('added', items);
    case 'delete':
      return texts ? wholeFileOutline(texts.before, 'removed') : described('removed', items);
    case 'link': {
      const link = (target: string | undefined): DiskItem[] =>
        target === undefined ? [] : [{ path: [], type: 'link', target }];
      return [...described('removed', link(part.replaces)), ...described('added', link(part.target))];
    }
    case 'write':
      return texts && texts.before !== texts.after
        ? compareLines(texts.before, texts.after, 1)
        : [...described('removed', items), ...described('added', [{ path: [], type: 'file', bytes: part.bytes }])];
    default:
      return [];
  }
}

const kindsOfSigns: Record<string, OutlineRow['kind']> = { '+': 'added', '-': 'removed' };

function inWords(item: DiskItem & { type: 'file' | 'link' }, binary: boolean): string {
  const form =
    item.type === 'link' || item.path.length > 0
      ? ''
      : binary
        ? 'binary, '
        : readBom(item.bytes)
          ? 'with a byte order mark, '
          : '';
  const detail = item.type === 'link' ? `link to ${item.target}` : form + sizeInWords(item.bytes.length);
  return `${item.path.join('/')} (${detail})`.trim();
}
