import type { Geometry, Place } from './geometry';
import type { RowActions } from './rows';

export interface KeyContext {
  readonly geometry: Geometry;
  readonly active: Place;
  readonly viewportHeight: number;
  readonly actions: RowActions;
  /** Whether a row has a checkbox; undefined if it has not arrived yet. */
  hasBox(place: Place): boolean | undefined;
}

export const isMac = navigator.userAgent.includes('Macintosh');

export const keyHelp =
  'Arrows move · Space ticks · N and P go to the next and previous checkbox · F2 rewords · Enter opens the diff, Shift+Enter the file · Ctrl+Enter applies';

export const searchKeyHelp =
  'Ctrl+Down goes to the matches · Arrows move · Enter shows the match, Shift+Enter goes to it';

export const pastKeyHelp =
  'Arrows move · N and P go to the next and previous edit · Enter opens the diff, Shift+Enter the file';

export const replaceKeyHelp =
  'Ctrl+Down goes to the next box and the edits · There, Space ticks, F2 rewords and Enter opens the diff · Ctrl+Alt+Enter applies';

/** Left to VS Code, Select All comes back after a round trip, and so selects what has been typed since. */
export function selectAllInBox(event: KeyboardEvent): void {
  const { target: box, key, altKey, shiftKey } = event;
  if (key !== 'a' || altKey || shiftKey || !(isMac ? event.metaKey : event.ctrlKey)) return;
  if (!(box instanceof HTMLTextAreaElement || box instanceof HTMLInputElement)) return;
  box.select();
  event.preventDefault();
  event.stopPropagation();
}

/** False for a key that means nothing here. */
export function handleKey({ key, shiftKey }: KeyboardEvent, context: KeyContext): boolean {
  const { geometry, active, viewportHeight, actions } = context;
  const destination = destinationOf(key, context);
  if (destination) actions.focus(destination);
  else if (key === ' ') actions.toggle(active);
  else if (key === 'Enter') actions.open(active, !shiftKey);
  else if (key === 'F2') actions.reword(active, shiftKey);
  else if (key.startsWith('Page'))
    actions.focus(
      geometry.placeAt(geometry.topOfPlace(active) + (key === 'PageDown' ? viewportHeight : -viewportHeight) * 0.9),
    );
  else if ((key === 'ArrowLeft' || key === 'ArrowRight') && active.row < 0)
    actions.collapse(active.section, key === 'ArrowLeft');
  else return false;
  return true;
}

function destinationOf(key: string, context: KeyContext): Place | undefined {
  const { geometry, active } = context;
  switch (key) {
    case 'ArrowDown':
    case 'ArrowUp':
      return geometry.next(active, key === 'ArrowDown' ? 1 : -1);
    case 'ArrowLeft':
      return active.row < 0 ? undefined : { section: active.section, row: -1 };
    case 'Home':
    case 'End':
      return geometry.placeAt(key === 'Home' ? 0 : geometry.height);
    case 'n':
    case 'p':
      for (let place = active; ;) {
        const next = geometry.next(place, key === 'n' ? 1 : -1);
        if (next.row === place.row && next.section === place.section) return active;
        if (next.row < 0 || context.hasBox(next) !== false) return next;
        place = next;
      }
    default:
      return undefined;
  }
}
