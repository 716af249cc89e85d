import { render, type JSX } from 'preact';
import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import type { HostMessage } from '../core/preview/messages';
import { FinishedPage } from './finished';
import { send } from './host';
import { selectAllInBox } from './keys';
import { Review } from './review';
import { initialState, reduce } from './state';

function App(): JSX.Element {
  const [state, dispatch] = useReducer(reduce, initialState);
  useLayoutEffect(() => {
    window.addEventListener(
      'message',
      ({ data, origin }: MessageEvent<HostMessage[]>) =>
        origin === window.origin && data.forEach((message) => dispatch(message)),
    );
    // The keys work at once, wherever in the tab the focus has been put.
    window.addEventListener('focus', focusList);
    document.addEventListener('keydown', selectAllInBox);
    send({ type: 'ready' });
  }, []);
  useEffect(() => void (document.hasFocus() && focusList()), [state.layout]);
  if (state.finished) return <FinishedPage finished={state.finished} />;
  if (state.summary) return <Review state={state} summary={state.summary} dispatch={dispatch} />;
  return (
    <p class="empty waiting" role="status">
      Working out the change. Nothing is written yet; close this tab to cancel.
    </p>
  );
}

function focusList(): void {
  if (document.activeElement === document.body) document.querySelector<HTMLElement>('.query textarea, .list')?.focus();
}

render(<App />, document.body.appendChild(document.createElement('div')));
