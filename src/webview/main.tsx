import { render, type JSX } from 'preact';
import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks';
import type { HostMessage } from '../core/preview/messages';
import { FinishedPage } from './finished';
import { keepId, send } from './host';
import { selectAllInBox } from './keys';
import { Review } from './review';
import { initialState, reduce } from './state';
import { followTheme } from './theme';

/** Where the focus returns to when the tab is shown again. A new query starts in its first box. */
let lastFocused: HTMLElement | undefined;

function App(): JSX.Element {
  const [state, dispatch] = useReducer(reduce, initialState);
  const [, setThemeCount] = useState(0);
  useLayoutEffect(() => {
    window.addEventListener('message', ({ data, origin }: MessageEvent<HostMessage[]>) => {
      if (origin !== window.origin) return;
      if (data.some(({ type }) => type === 'query')) lastFocused = undefined;
      for (const message of data) {
        if (message.type === 'id') keepId(message.id);
        else dispatch(message);
      }
    });
    document.addEventListener('focusin', ({ target }) => {
      if (target instanceof HTMLElement && target.matches('.query textarea, .list, .short-rows')) lastFocused = target;
    });
    // The keys work at once, wherever in the tab the focus has been put.
    window.addEventListener('focus', restoreFocus);
    document.addEventListener('keydown', selectAllInBox);
    followTheme(() => setThemeCount((count) => count + 1));
    send({ type: 'ready' });
  }, []);
  useEffect(() => void (document.hasFocus() && restoreFocus()), [state.layout]);
  if (state.finished) return <FinishedPage finished={state.finished} />;
  if (state.summary) return <Review state={state} summary={state.summary} dispatch={dispatch} />;
  return (
    <p class="empty waiting" role="status">
      Working out the change. Nothing is written yet; close this tab to cancel.
    </p>
  );
}

function restoreFocus(): void {
  if (document.activeElement !== document.body) return;
  (lastFocused?.isConnected ? lastFocused : document.querySelector<HTMLElement>('.query textarea, .list'))?.focus();
}

render(<App />, document.body.appendChild(document.createElement('div')));
