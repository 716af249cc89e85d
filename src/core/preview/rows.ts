import { present } from '../util/collections';
import { quoted } from '../util/words';
import type { OutlineRow } from './lineDiff';
import type { Row, Span } from './messages';
import { spansOf, visible } from './spans';
import type { TextItem } from './textItem';

/** A row as the page draws it, with its words compared and its checkbox. */
export function toRow(
  { text, other, neighbour, parts, group, box = false, ...row }: OutlineRow,
  item: TextItem | undefined,
  columns: number,
): Row {
  if (parts) return { ...row, spans: parts.map((part, index) => [visible(part), index === 1]) };
  const spans: Span[] =
    row.kind === 'gap' || row.kind === 'edit' || row.kind === 'match'
      ? [[text]]
      : spansOf(text, { other, neighbour }, row.kind, columns);
  if (!item || group === undefined) return { ...row, spans };
  const block = item.blockOf(group);
  const label = describeGroup(item, group);
  const why = block
    ? ` — off: it depends on ${block.cause === undefined ? 'an earlier edit' : describeGroup(item, block.cause)}`
    : '';
  return {
    ...row,
    spans: row.kind === 'edit' ? [[label + why]] : spans,
    tick: { id: present(item.ticks[group]), on: item.isActive(group), box, label, blocked: block !== undefined },
  };
}

function describeGroup(item: TextItem, group: number): string {
  const quote = (text: string): string => visible(quoted(text));
  const { name } = present(item.groups[group]);
  const edit = name && !item.isReworded ? undefined : item.firstEditOf(group);
  if (!edit) return name ? visible(name) : 'Edit';
  const { kind, old, text } = edit;
  if (kind.startsWith('move') || kind.startsWith('copy'))
    return `${kind.startsWith('move') ? 'Move' : 'Copy'} ${old ? quote(old) : 'text here'}`;
  const deed = !old ? `Insert ${quote(text)}` : !text ? `Delete ${quote(old)}` : `${quote(old)} → ${quote(text)}`;
  return name ? `${visible(name)}: ${deed}` : deed;
}
