import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Finished } from '../core/preview/messages';
import { send } from './host';
import { Icon, Notice } from './parts';

/** What follows Apply: what was done, and the way back. */
export function FinishedPage({
  finished: { title, counts, lines, action, failure },
}: {
  finished: Finished;
}): JSX.Element {
  const page = useRef<HTMLElement>(null);
  // Not the Undo button: a key that is still held down would press it.
  useEffect(() => void (document.hasFocus() && page.current?.focus()), []);
  return (
    <main class={`finished${action === 'redo' ? ' undone' : ''}`} ref={page} tabIndex={-1}>
      <div class="top">
        <div class="heading" role="status">
          <h1 title={title}>
            <Icon name={action === 'redo' ? 'discard' : 'pass'} /> {title}
          </h1>
          <p>{counts}</p>
        </div>
        <div class="buttons">
          {action && (
            <button type="button" onClick={() => send({ type: 'action', action })}>
              {action === 'undo' ? 'Undo' : 'Redo'}
            </button>
          )}
          <button type="button" class="primary" onClick={() => send({ type: 'action', action: 'discard' })}>
            Close
          </button>
        </div>
      </div>
      {failure && (
        <Notice kind="error">
          <span>{failure}</span>
        </Notice>
      )}
      <ul tabIndex={0} aria-label="What was done">
        {lines.map((line) => (
          <li>{line}</li>
        ))}
      </ul>
    </main>
  );
}
