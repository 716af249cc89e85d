import { useEffect, useRef, useState } from 'preact/hooks';
import { columnsToSplit } from '../core/preview/messages';
import { send } from './host';
import { areFewKinds } from './kinds';
import type { State } from './state';
import { tellTheme } from './theme';

const filterDelayMs = 150;
/** They are taken in at a glance, with no outline. */
const fewFiles = 6;
/** All that stands before a line's text, and the scroll bar. */
const gutterWidth = 160;
/** shortRows.css agrees. In a panel that is not three times as wide, it gives way. */
const outlineWidth = 260;

/** How the user looks at the change. None of it bears on what Apply does. */
export interface View {
  readonly filter: string;
  readonly byCategory: boolean;
  readonly hasKinds: boolean;
  readonly showsKinds: boolean;
  readonly hasRoomForOutline: boolean;
  readonly showsOutline: boolean;
  readonly hasRoomToSplit: boolean;
  readonly collapsed: ReadonlySet<number>;
  readonly setFilter: (filter: string) => void;
  readonly setByCategory: (on: boolean) => void;
  readonly setWantsKinds: (on: boolean) => void;
  readonly setWantsOutline: (on: boolean) => void;
  readonly setCollapsed: (collapsed: ReadonlySet<number>) => void;
}

/** Tells the extension what it must know of it. */
export function useView({ list, sections, kinds, summary }: State): View {
  const [filter, setFilter] = useState('');
  const [byCategory, setByCategory] = useState(false);
  const [wantsKinds, setWantsKinds] = useState<boolean>();
  const hasKinds = kinds !== undefined && kinds.edits > 1;
  const showsKinds = hasKinds && (wantsKinds ?? areFewKinds(kinds));
  const [width, setWidth] = useState(window.innerWidth);
  const [wantsOutline, setWantsOutline] = useState<boolean>();
  // It stays while a filter or a kind narrows the list, or the text would jump.
  const hadManyFiles = useRef(false);
  hadManyFiles.current ||= sections.length > fewFiles;
  const hasRoomForOutline = width >= 3 * outlineWidth;
  const columnsBeside = (taken: number): number =>
    Math.max(Math.floor((width - gutterWidth - taken) / characterWidth()), 0);
  const makesWayForSplit =
    summary?.forms.chosen === 'split' &&
    columnsBeside(outlineWidth) < columnsToSplit &&
    columnsBeside(0) >= columnsToSplit;
  const showsOutline = hasRoomForOutline && (wantsOutline ?? (hadManyFiles.current && !makesWayForSplit));
  const hasRoomToSplit = columnsBeside(wantsOutline && showsOutline ? outlineWidth : 0) >= columnsToSplit;
  const columns = columnsBeside(showsOutline ? outlineWidth : 0);
  const [folding, setFolding] = useState<{ list: number; collapsed: ReadonlySet<number> }>({
    list,
    collapsed: new Set(),
  });
  const collapsed = folding.list === list ? folding.collapsed : new Set<number>();
  const setCollapsed = (next: ReadonlySet<number>): void => setFolding({ list, collapsed: next });
  useEffect(() => {
    const timer = setTimeout(() => send({ type: 'view', filter, byCategory, columns }), filterDelayMs);
    return () => clearTimeout(timer);
  }, [filter, byCategory, columns]);
  useEffect(tellTheme, []);
  useEffect(() => {
    const resized = (): void => void (window.innerWidth > 0 && setWidth(window.innerWidth));
    window.addEventListener('resize', resized);
    return () => window.removeEventListener('resize', resized);
  }, []);

  return {
    ...{ filter, byCategory, hasKinds, showsKinds, hasRoomForOutline, showsOutline, hasRoomToSplit, collapsed },
    ...{ setFilter, setByCategory, setWantsKinds, setWantsOutline, setCollapsed },
  };
}

let measuredWidth: number | undefined;

function characterWidth(): number {
  if (measuredWidth === undefined) {
    const probe = Object.assign(document.createElement('span'), {
      className: 'line probe',
      textContent: '0'.repeat(100),
    });
    measuredWidth = document.body.appendChild(probe).offsetWidth / 100 || undefined;
    probe.remove();
  }
  return measuredWidth ?? 8;
}
