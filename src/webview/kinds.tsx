import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { stateOf, type KindList, type KindRow, type Summary } from '../core/preview/messages';
import { counted, partOf } from '../core/util/words';
import { send } from './host';
import { ariaChecked, Box, Icon } from './parts';
import { ShortRows } from './shortRows';
import type { OwnTick } from './state';

/** Whether they tell more at a glance than the edits themselves do. */
export function areFewKinds({ count, edits }: KindList): boolean {
  return edits >= 20 && count <= 50 && count * 4 <= edits;
}

interface KindsProps {
  readonly kinds: KindList;
  readonly summary: Summary;
  readonly onTick: (tick: OwnTick) => void;
}

/** A row for each thing that the edits turn into another. Opening one narrows the list of files to it. */
export function Kinds({ kinds, summary: { busy, readOnly }, onTick }: KindsProps): JSX.Element {
  const { version, count, from, rows, opened } = kinds;
  const [wanted, setActive] = useState(0);
  const [first, setFirst] = useState(0);
  useEffect(() => void (rows.length < count && send({ type: 'kinds', index: first + 10 })), [first, version]);
  const awaited = useRef<number>(undefined);
  const active = Math.min(wanted, count - 1);
  const countWidth = Math.max(...rows.map((row) => partOf(row.on, row.count).length));
  const toggle = (index: number): void => {
    const row = rows[index - from];
    setActive(index);
    if (busy || readOnly) return;
    if (!row) return void (awaited.current = index);
    const message: OwnTick = { type: 'tickKind', version, index, on: row.on < row.count };
    send(message);
    onTick(message);
  };
  // Right after a jump, the row that Space means may be on its way.
  useEffect(() => {
    const index = awaited.current;
    awaited.current = undefined;
    if (index === active) toggle(index);
  }, [rows]);
  const open = (index: number, on = opened?.index !== index): void => {
    setActive(index);
    send({ type: 'openKind', version, index: on ? index : -1 });
  };
  const onKey = (key: string): boolean => {
    if (key === ' ') toggle(active);
    else if (key === 'Enter') open(active);
    else if (key === 'ArrowRight' || key === 'ArrowLeft') open(active, key === 'ArrowRight');
    else return false;
    return true;
  };
  return (
    <ShortRows
      name="kinds"
      label={`${counted(count, 'kind')} of edit. Enter shows the edits of one.`}
      count={count}
      active={active}
      setActive={setActive}
      onKey={onKey}
      onScroll={setFirst}
      row={(index) => {
        const row = rows[index - from];
        const state = row && stateOf(row.on, row.count);
        const isOpen = opened?.index === index;
        return {
          attributes: {
            'aria-level': 1,
            'aria-posinset': index + 1,
            'aria-setsize': count,
            'aria-checked': state && !readOnly ? ariaChecked(state) : undefined,
            'aria-current': isOpen,
            title: row && inWords(row),
            onClick: () => open(index),
          },
          content:
            !row || !state ? (
              <span class="spoken">Loading</span>
            ) : (
              <>
                <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />
                <Box state={state} onToggle={() => toggle(index)} />
                <span class="count" style={{ width: `${countWidth}ch` }}>
                  {partOf(row.on, row.count)}
                </span>
                <span class="spoken">{row.count === 1 ? 'edit:' : 'edits:'}</span>
                <Words kind={row} />
              </>
            ),
        };
      }}
    />
  );
}

type Pair = Pick<KindRow, 'before' | 'after'>;

function inWords({ before, after }: Pair): string {
  return before === '' ? `Insert “${after}”` : after === '' ? `Delete “${before}”` : `“${before}” → “${after}”`;
}

/** With what differs marked. */
export function Words({ kind: { before, after } }: { kind: Pair }): JSX.Element {
  const [old, fresh] = [[...before], [...after]];
  const shorter = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === fresh[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  const side = (name: string, own: readonly string[]): JSX.Element =>
    own.length === 0 ? (
      <i>nothing</i>
    ) : (
      <code class={name}>
        <span>{own.slice(0, head).join('')}</span>
        <mark>{own.slice(head, own.length - tail).join('')}</mark>
        <span>{own.slice(own.length - tail).join('')}</span>
      </code>
    );
  return (
    <span class="words">
      {side('was', old)}
      <span aria-hidden="true">→</span>
      <span class="spoken">becomes</span>
      {side('becomes', fresh)}
    </span>
  );
}
