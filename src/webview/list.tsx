import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { Geometry, rowHeight, titleHeight, type Place } from './geometry';
import { send } from './host';
import { handleKey } from './keys';
import { Line } from './line';
import { Outline } from './outline';
import { Rewording } from './rewording';
import { idOf, SectionHeader, type RowActions } from './rows';
import { rowAt, type OwnTick, type State } from './state';
import { useColours, useOverscan, useRows, useViewport, visibleRows } from './viewport';

interface ListProps {
  readonly state: State;
  readonly onTick: (tick: OwnTick) => void;
  readonly collapsed: ReadonlySet<number>;
  readonly setCollapsed: (collapsed: ReadonlySet<number>) => void;
  readonly withOutline: boolean;
}

/** The one scrolling review. Only what is on screen is in the document, and only that is asked of the extension. */
export function List({ state, onTick, collapsed, setCollapsed, withOutline }: ListProps): JSX.Element {
  const { layout, sections, counts } = state;
  const readOnly = state.summary?.readOnly === true;
  const element = useRef<HTMLDivElement>(null);
  const geometry = useMemo(() => new Geometry(sections, counts, collapsed), [sections, counts, collapsed]);
  const { scrollTop, height, onScroll } = useViewport(element, geometry);
  const [wanted, setActive] = useState<Place>({ section: 0, row: -1 });
  const active = sections[wanted.section]?.hidden
    ? geometry.placeAt(geometry.topOf(wanted.section))
    : { section: wanted.section, row: Math.min(wanted.row, (geometry.rows[wanted.section] ?? 0) - 1) };

  const [rewording, setRewording] = useState<{ place: Place; tick: number; text: string }>();
  /** The rows of an edit change with its tick and its text, and only the one with the checkbox is sure to stay. */
  const boxRowOf = ({ section, row }: Place): number => {
    while (rowAt(state, section, row)?.tick?.box === false) row--;
    return row;
  };
  const endRewording = (text: string | undefined): void => {
    if (rewording && text !== undefined)
      send({ type: 'reword', layout, section: rewording.place.section, tick: rewording.tick, text, reset: false });
    setRewording(undefined);
    if (document.activeElement?.matches('.rewording *')) element.current?.focus();
  };

  const actions: RowActions = {
    focus(place) {
      setActive(place);
      const list = element.current;
      const top = geometry.topOfPlace(place) - (place.row < 0 ? 0 : geometry.headerOf(place.section));
      const bottom = geometry.topOfPlace(place) + (place.row < 0 ? titleHeight : rowHeight);
      if (list) list.scrollTop = Math.min(Math.max(list.scrollTop, bottom - list.clientHeight), top);
    },
    toggle({ section, row }) {
      const tick = row < 0 ? { id: -1, on: sections[section]?.state === 'on' } : rowAt(state, section, row)?.tick;
      setActive({ section, row: boxRowOf({ section, row }) });
      if (!tick || state.summary?.busy || readOnly) return;
      const message: OwnTick = { type: 'tick', layout, section, tick: tick.id, on: !tick.on };
      send(message);
      if (row >= 0) onTick(message);
    },
    open({ section, row }, diff) {
      const { line = 1, selection, opens } = rowAt(state, section, Math.max(row, 0)) ?? {};
      if (opens && diff && row >= 0) actions.openGap({ section, row });
      else send({ type: 'open', layout, section, line, diff, selection });
    },
    openGap: ({ section, row }) => send({ type: 'openGap', layout, section, row }),
    reword({ section, row }, reset) {
      const place = { section, row: boxRowOf({ section, row }) };
      const { id, wording } = rowAt(state, section, place.row)?.tick ?? {};
      if (id === undefined || wording === undefined || state.summary?.busy || readOnly) return;
      actions.focus(place);
      if (reset) send({ type: 'reword', layout, section, tick: id, text: '', reset });
      else setRewording({ place, tick: id, text: wording });
    },
    collapse: (section, on) =>
      setCollapsed(new Set(on ? [...collapsed, section] : [...collapsed].filter((each) => each !== section))),
  };

  const overscan = useOverscan(state);
  const visible = visibleRows(geometry, scrollTop - overscan, scrollTop + height + overscan, active);
  useRows(state, visible, () => visibleRows(geometry, scrollTop - 2 * height, scrollTop + 3 * height, active));
  useColours(state, visibleRows(geometry, scrollTop, scrollTop + height, active));

  const onKeyDown = (event: KeyboardEvent): void => {
    const hasBox = ({ section, row }: Place): boolean | undefined =>
      rowAt(state, section, row) && rowAt(state, section, row)?.tick?.box === true;
    if (
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      !handleKey(event, { geometry, active, viewportHeight: height, actions, hasBox })
    )
      return;
    event.preventDefault();
  };

  /** One near the end cannot come to the top, and is the current one all the same until the list scrolls again. */
  const [visited, setVisited] = useState<{ section: number; scrollTop: number }>();
  const goTo = (section: number): void => {
    setActive({ section, row: -1 });
    if (!element.current) return;
    element.current.scrollTop = geometry.topOf(section);
    setVisited({ section, scrollTop: element.current.scrollTop });
    onScroll();
  };
  const atTop = geometry.placeAt(scrollTop + titleHeight / 2).section;
  const current =
    visited?.scrollTop === scrollTop ? visited.section : atTop + Number(sections[atTop]?.kind === 'category');

  return (
    <div class="panes">
      {withOutline && <Outline state={state} current={current} goTo={goTo} onTick={onTick} />}
      <div class="list-frame">
        <div
          class="list"
          ref={element}
          role="tree"
          tabIndex={0}
          aria-label="Changes"
          aria-describedby="keys"
          aria-activedescendant={idOf(active)}
          onScroll={onScroll}
          onKeyDown={onKeyDown}
        >
          <div class="content" style={{ height: `${geometry.height}px` }}>
            {[...visible].map(([index, rows]) => {
              const section = sections[index];
              const isActive = (row: number): boolean => active.section === index && active.row === row;
              const expanded = (counts.get(index) ?? section?.rowCount) ? !collapsed.has(index) : undefined;
              return (
                section &&
                !section.hidden && (
                  <div
                    key={index}
                    class={`section ${section.state}`}
                    style={{
                      top: `${geometry.topOf(index)}px`,
                      height: `${geometry.topOf(index + 1) - geometry.topOf(index)}px`,
                    }}
                  >
                    <SectionHeader
                      section={section}
                      index={index}
                      total={sections.length}
                      expanded={expanded}
                      active={isActive(-1)}
                      readOnly={readOnly}
                      actions={actions}
                    />
                    {rows.map((row) => (
                      <Line
                        key={row}
                        row={rowAt(state, index, row)}
                        place={{ section: index, row }}
                        count={geometry.rows[index] ?? 0}
                        top={geometry.headerOf(index) + row * rowHeight}
                        active={isActive(row)}
                        readOnly={readOnly}
                        isSplit={state.summary?.forms.shown === 'split' && !state.summary.matchesOnly}
                        actions={actions}
                      />
                    ))}
                  </div>
                )
              );
            })}
          </div>
        </div>
        {rewording && (
          <Rewording
            text={rewording.text}
            top={Math.max(
              Math.min(geometry.topOfPlace(rewording.place) + rowHeight - scrollTop, height - 2 * rowHeight),
              0,
            )}
            onEnd={endRewording}
          />
        )}
      </div>
    </div>
  );
}
