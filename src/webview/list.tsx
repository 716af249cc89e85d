import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { rowsPerPage } from '../core/preview/messages';
import { Geometry, rowHeight, titleHeight, type Place } from './geometry';
import { send } from './host';
import { handleKey } from './keys';
import { idOf, Line, SectionHeader, type RowActions } from './rows';
import { pageKey, rowAt, type OwnTick, type State } from './state';

/** Drawn beyond each edge, so that scrolling finds its rows already there. */
const overscan = 400;

interface ListProps {
  readonly state: State;
  readonly onTick: (tick: OwnTick) => void;
  readonly collapsed: ReadonlySet<number>;
  readonly setCollapsed: (collapsed: ReadonlySet<number>) => void;
}

/** The one scrolling review. Only what is on screen is in the document, and only that is asked of the extension. */
export function List({ state, onTick, collapsed, setCollapsed }: ListProps): JSX.Element {
  const { layout, sections, counts, pages } = state;
  const element = useRef<HTMLDivElement>(null);
  const geometry = useMemo(() => new Geometry(sections, counts, collapsed), [sections, counts, collapsed]);
  const { scrollTop, height, onScroll } = useViewport(element, geometry);
  const [wanted, setActive] = useState<Place>({ section: 0, row: -1 });
  const active = sections[wanted.section]?.hidden
    ? geometry.placeAt(geometry.topOf(wanted.section))
    : { section: wanted.section, row: Math.min(wanted.row, (geometry.rows[wanted.section] ?? 0) - 1) };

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
      // The rows of an edit change with its tick, and only the one with the checkbox is sure to stay.
      let boxRow = row;
      while (boxRow >= 0 && tick && !rowAt(state, section, boxRow)?.tick?.box) boxRow--;
      setActive({ section, row: boxRow });
      if (!tick || state.summary?.busy || state.summary?.matchesOnly) return;
      const message: OwnTick = { type: 'tick', layout, section, tick: tick.id, on: !tick.on };
      send(message);
      if (row >= 0) onTick(message);
    },
    open({ section, row }, diff) {
      const { line = 1, selection } = rowAt(state, section, Math.max(row, 0)) ?? {};
      send({ type: 'open', layout, section, line, diff, selection });
    },
    collapse: (section, on) =>
      setCollapsed(new Set(on ? [...collapsed, section] : [...collapsed].filter((each) => each !== section))),
  };

  const visible = visibleRows(geometry, scrollTop - overscan, scrollTop + height + overscan, active);
  const asked = useRef(new Map<string, unknown>());
  useEffect(() => {
    const missing = [...visible]
      .flatMap(([section, rows]) => rows.map((row) => ({ section, row, page: pages.get(pageKey(section, row)) })))
      .filter(({ page }) => !page || page.outdated);
    for (const key of asked.current.keys()) if (pages.get(key)?.outdated === false) asked.current.delete(key);
    for (const { section, row, page } of missing) {
      if (asked.current.get(pageKey(section, row)) === (page ?? null)) continue;
      asked.current.set(pageKey(section, row), page ?? null);
      send({ type: 'rows', layout, section, page: Math.floor(row / rowsPerPage) });
    }
    if (missing.length === 0) send({ type: 'painted' });
  });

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

  return (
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
                    actions={actions}
                  />
                ))}
              </div>
            )
          );
        })}
      </div>
    </div>
  );
}

/** The rows between two heights, by section. The active one is always among them, for a screen reader to find. */
function visibleRows(geometry: Geometry, top: number, bottom: number, active: Place): Map<number, number[]> {
  const [first, last] = [geometry.placeAt(top), geometry.placeAt(bottom)];
  const visible = new Map<number, number[]>();
  for (let section = first.section; section <= last.section; section++) {
    const from = section === first.section ? Math.max(first.row, 0) : 0;
    const to = section === last.section ? last.row + 1 : (geometry.rows[section] ?? 0);
    visible.set(
      section,
      Array.from({ length: Math.max(to - from, 0) }, (_, offset) => from + offset),
    );
  }
  const own = visible.get(active.section) ?? [];
  return visible.set(active.section, active.row < 0 || own.includes(active.row) ? own : [...own, active.row]);
}

/** Follows the scroll position, and keeps what is on screen in its place when sections above it change height. */
function useViewport(
  element: { readonly current: HTMLElement | null },
  geometry: Geometry,
): { scrollTop: number; height: number; onScroll: () => void } {
  const [viewport, setViewport] = useState({ scrollTop: 0, height: window.innerHeight });
  const last = useRef({ geometry, scrollTop: 0 });
  const onScroll = (): void => {
    const list = element.current;
    // A hidden tab has no height, and forgets nothing.
    if (!list || list.clientHeight === 0) return;
    last.current.scrollTop = list.scrollTop;
    setViewport({ scrollTop: list.scrollTop, height: list.clientHeight });
  };
  useLayoutEffect(() => {
    const { geometry: before, scrollTop } = last.current;
    last.current.geometry = geometry;
    const { section } = before.placeAt(scrollTop);
    const within = Math.min(
      scrollTop - before.topOf(section),
      Math.max(geometry.topOf(section + 1) - geometry.topOf(section) - titleHeight, 0),
    );
    const moved = geometry.topOf(section) !== before.topOf(section) || geometry.rows[section] === 0;
    if (element.current && moved && before !== geometry)
      element.current.scrollTop += geometry.topOf(section) + within - scrollTop;
    onScroll();
  }, [geometry]);
  useEffect(() => {
    const observer = new ResizeObserver(onScroll);
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return { ...viewport, onScroll };
}
