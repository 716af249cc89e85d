import type { Colours, WantedLine } from '../colours/types';
import { withLineEnds } from '../edits/lines';
import { trimmed, type Replacement } from '../edits/replacements';
import { editsBetween } from '../edits/textDiff';
import { present } from '../util/collections';
import { quoted } from '../util/words';
import { wordsOf } from './kinds';
import type { OutlineRow } from './lineDiff';
import type { Row } from './messages';
import { fitted, piecesOf, spansOf, visible, type Piece } from './spans';
import type { TextItem } from './textItem';

/** The colours of a line, if they are known. */
export type Paint = (line: WantedLine) => Colours | undefined;

/** A row as the page draws it, with its words compared and its checkbox. */
export function toRow(source: OutlineRow, item: TextItem | undefined, columns: number, paint?: Paint): Row {
  const { kind, line, oldLine, newLine, selection, opens, note, group, box = false } = source;
  const row = { kind, line, oldLine, newLine, selection, opens, ...textOf(source, columns, paint) };
  if (!item || group === undefined) return row;
  const block = item.blockOf(group);
  const label = describeGroup(item, group);
  const { name } = present(item.groups[group]);
  const why = block
    ? ` — off: it depends on ${block.cause === undefined ? 'an earlier edit' : describeGroup(item, block.cause)}`
    : '';
  return {
    ...row,
    spans: row.kind === 'edit' ? [[label + why]] : row.spans,
    note:
      kind === 'inline'
        ? [visible(name), note, why.replace(' — ', '')].filter(Boolean).join(' · ') || undefined
        : undefined,
    tick: {
      id: present(item.ticks[group]),
      on: item.isActive(group),
      box,
      label,
      blocked: block !== undefined,
      ...(box ? wordingOf(item, group) : {}),
    },
  };
}

/** A longer text is no matter for a box in one row. */
const longestWording = 10_000;

function wordingOf(item: TextItem, group: number): { wording?: string; reworded: boolean } {
  const text = item.whyNotReworded(group) === undefined ? item.editsOf(group).edits[0]?.text : undefined;
  const wording = text !== undefined && text.length <= longestWording ? withLineEnds(text, '\n') : undefined;
  return { wording, reworded: item.isReworded(group) };
}

function describeGroup(item: TextItem, group: number): string {
  const quote = (text: string): string => visible(quoted(text));
  const { name } = present(item.groups[group]);
  const edit = name && !item.follows && !item.isReworded(group) ? undefined : item.firstEditOf(group);
  if (!edit) return name ? visible(name) : 'Edit';
  const { kind } = edit;
  // Two edits of one line may differ only in the words around them.
  const words =
    edit.old && edit.text && !item.follows && item.whyNotReworded(group) === undefined
      ? wordsOf(item, group)
      : undefined;
  const [old, text] = words ? [words.before, words.after] : [edit.old, edit.text];
  if (kind.startsWith('move') || kind.startsWith('copy'))
    return `${kind.startsWith('move') ? 'Move' : 'Copy'} ${old ? quote(old) : 'text here'}`;
  const deed = !old ? `Insert ${quote(text)}` : !text ? `Delete ${quote(old)}` : `${quote(old)} → ${quote(text)}`;
  return name ? `${visible(name)}: ${deed}` : deed;
}

function textOf(row: OutlineRow, columns: number, paint?: Paint): Pick<Row, 'spans' | 'newSpans'> {
  const { kind, text, other = '', parts: [lead, own, tail] = ['', '', ''] } = row;
  const coloursOf = (each: string): Colours | undefined => paint?.({ line: row.line, text: each });
  switch (kind) {
    case 'gap':
    case 'edit':
      return { spans: [[text]] };
    case 'match':
      return { spans: fitted(piecesOf([[lead], [own, true], [tail]]), columns, coloursOf(lead + own + tail)) };
    case 'inline':
      return {
        spans: fitted(
          inlinePieces(text, { start: lead.length, end: lead.length + own.length, text: other }, columns),
          columns,
          coloursOf(text),
        ),
      };
    case 'pair':
      return {
        spans: spansOf(text, row, 'removed', columns, coloursOf(text)),
        newSpans: spansOf(other, { other: text }, 'added', columns, coloursOf(other)),
      };
    default:
      return { spans: spansOf(text, row, kind, columns, coloursOf(text)) };
  }
}

const mostInlineChanges = 4;

/** Where the old and the new words do not fit side by side, what they share stands once, and the rest is cut. */
function inlinePieces(text: string, whole: Replacement, columns: number): Piece[] {
  const old = text.slice(whole.start, whole.end);
  const byWords = old.length + whole.text.length > columns / 2 ? editsBetween(old, whole.text) : [];
  const edits =
    byWords.length === 0
      ? [whole]
      : (byWords.length > mostInlineChanges
          ? [whole]
          : byWords.map(({ start, end, text: own }) => ({
              start: whole.start + start,
              end: whole.start + end,
              text: own,
            }))
        ).flatMap((each) => trimmed(text, each) ?? []);
  const sides = edits.flatMap(({ start, end, text: own }) => [end - start, own.length]).filter(Boolean);
  const room = Math.max(Math.floor((columns - 12 * edits.length) / sides.length), 8);
  const cut = (words: string): string => (words.length > room ? `${words.slice(0, room - 1).toWellFormed()}…` : words);
  const pieces = edits.flatMap(({ start, end, text: own }, index): Piece[] => {
    const at = edits[index - 1]?.end ?? 0;
    return [
      { text: text.slice(at, start), at },
      { text: cut(text.slice(start, end)), changed: 'old', at: start },
      { text: cut(own), changed: true, at: end },
    ];
  });
  const at = edits.at(-1)?.end ?? 0;
  return [...pieces, { text: text.slice(at), at }];
}
