import { quoted } from '../util/words';
import type { Row, Span } from './messages';
import type { OutlineRow } from './outline';
import { spansOf, visible } from './spans';
import type { TextItem } from './textItem';

/** A row as the page draws it, with its words compared and its checkbox. */
export function toRow(
  { text, other, group, box = false, ...row }: OutlineRow,
  item: TextItem | undefined,
  columns: number,
): Row {
  const spans: Span[] = row.kind === 'gap' || row.kind === 'edit' ? [[text]] : spansOf(text, other, row.kind, columns);
  if (!item || group === undefined) return { ...row, spans };
  const { blocked } = item.evaluation;
  const cause = blocked.get(group);
  const label = describeGroup(item, group);
  const why = blocked.has(group)
    ? ` — off: it depends on ${cause === undefined ? 'an earlier edit' : describeGroup(item, cause)}`
    : '';
  return {
    ...row,
    spans: row.kind === 'edit' ? [[label + why]] : spans,
    tick: {
      id: item.ticks[group] ?? -1,
      on: item.isTicked(group) && !blocked.has(group),
      box,
      label,
      blocked: blocked.has(group),
    },
  };
}

function describeGroup({ steps, groups }: TextItem, group: number): string {
  const quote = (text: string): string => visible(quoted(text));
  const { kind, old, text } = steps.firstEditOf(group) ?? {};
  if (groups[group]?.name || !kind) return visible(groups[group]?.name ?? '') || 'Edit';
  if (kind.startsWith('move') || kind.startsWith('copy'))
    return `${kind.startsWith('move') ? 'Move' : 'Copy'} ${old ? quote(old) : 'text here'}`;
  return !old ? `Insert ${quote(text ?? '')}` : !text ? `Delete ${quote(old)}` : `${quote(old)} → ${quote(text)}`;
}
