import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { rowsPerPage } from '../core/preview/messages';
import { titleHeight, type Geometry, type Place } from './geometry';
import { send } from './host';
import { pageKey, type RowPage, type State } from './state';

// What of the list is in view, and asking the extension for it.

/** What is not needed at once is asked for when the list has stood still this long. */
const restMs = 60;
/** Drawn beyond each edge, so that scrolling finds its rows already there. */
const overscan = 400;

/** Each result of a search has a new list, in the place of the last. */
let lastHeight: number | undefined;

/** The rows by section. */
type Rows = ReadonlyMap<number, readonly number[]>;

/**
 * Asks for the rows that are missing or outdated, and says when those that are drawn are all there.
 * @param near Those that a scroll would reach next, which are asked for afterwards.
 */
export function useRows(state: State, drawn: Rows, near: () => Rows): void {
  const { layout, pages } = state;
  const announced = useRef<State>(undefined);
  const asked = useMemo(() => new Map<string, unknown>(), [layout]);
  const askFor = (wanted: Rows): boolean => {
    const missing = [...wanted]
      .flatMap(([section, rows]) => rows.map((row) => ({ section, row, page: pages.get(pageKey(section, row)) })))
      .filter(({ page }) => !page || page.outdated);
    for (const { section, row, page } of missing) {
      if (asked.get(pageKey(section, row)) === (page ?? null)) continue;
      asked.set(pageKey(section, row), page ?? null);
      send({ type: 'rows', layout, section, page: Math.floor(row / rowsPerPage) });
    }
    return missing.length > 0;
  };
  useEffect(() => {
    for (const key of asked.keys()) if (pages.get(key)?.outdated === false) asked.delete(key);
    if (askFor(drawn)) return;
    if (announced.current !== state) send({ type: 'painted', layout });
    announced.current = state;
    const timer = setTimeout(() => askFor(near()), restMs);
    return () => clearTimeout(timer);
  });
}

/** Text comes first: colours are asked for once the rows on screen have stood still for a moment, and no search runs. */
export function useColours({ layout, pages, summary }: State, onScreen: Rows): void {
  const asked = useRef(new WeakSet<RowPage>());
  useEffect(() => {
    const timer = setTimeout(() => {
      for (const [section, rows] of summary?.busy ? [] : onScreen) {
        for (const row of rows) {
          const page = pages.get(pageKey(section, row));
          if (!page?.isPlain || page.outdated || asked.current.has(page)) continue;
          asked.current.add(page);
          send({ type: 'colours', layout, section, page: Math.floor(row / rowsPerPage) });
        }
      }
    }, restMs);
    return () => clearTimeout(timer);
  });
}

/** How far beyond its edges the list is drawn. A new one begins with only what is in view, which is half the work. */
export function useOverscan({ summary }: State): number {
  const [hasRested, setRested] = useState(false);
  const isBusy = summary?.busy !== undefined;
  useEffect(() => {
    const timer = setTimeout(() => isBusy || setRested(true), restMs);
    return () => clearTimeout(timer);
  }, [isBusy]);
  return hasRested ? overscan : 0;
}

/** The rows between two heights, by section. The active one is always among them, for a screen reader to find. */
export function visibleRows(geometry: Geometry, top: number, bottom: number, active: Place): Map<number, number[]> {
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
export function useViewport(
  element: { readonly current: HTMLElement | null },
  geometry: Geometry,
): { scrollTop: number; height: number; onScroll: () => void } {
  const [viewport, setViewport] = useState({ scrollTop: 0, height: lastHeight ?? window.innerHeight });
  const last = useRef({ geometry, scrollTop: 0 });
  const onScroll = (): void => {
    const list = element.current;
    // A hidden tab has no height, and forgets nothing.
    if (!list || list.clientHeight === 0) return;
    const { scrollTop, clientHeight: height } = list;
    [last.current.scrollTop, lastHeight] = [scrollTop, height];
    setViewport((before) =>
      before.scrollTop === scrollTop && before.height === height ? before : { scrollTop, height },
    );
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
