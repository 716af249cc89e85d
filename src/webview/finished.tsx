import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Finished } from '../core/preview/messages';
import { counted } from '../core/util/words';
import { act, send } from './host';
import { Icon, Notice } from './parts';

/** What follows Apply: what was done, and the way back. */
export function FinishedPage({
  finished: { title, counts, lines, errors, errorCount, mayBeOldCount, undone, action, failure },
}: {
  finished: Finished;
}): JSX.Element {
  const page = useRef<HTMLElement>(null);
  // Not the Undo button: a key that is still held down would press it.
  useEffect(() => void (document.hasFocus() && page.current?.focus()), []);
  return (
    <main class={`finished${undone ? ' undone' : ''}`} ref={page} tabIndex={-1}>
      <div class="top">
        <div class="heading" role="status">
          <h1 title={title}>
            <Icon name={undone ? 'discard' : 'pass'} /> {title}
          </h1>
          <p>{counts}</p>
        </div>
        <div class="buttons">
          {action && (
            <button type="button" onClick={act(action)}>
              {action === 'undo' ? 'Undo' : 'Redo'}
            </button>
          )}
          <button type="button" class="primary" onClick={act('discard')}>
            Close
          </button>
        </div>
      </div>
      {failure && (
        <Notice kind="error">
          <span>{failure}</span>
        </Notice>
      )}
      {!undone && (
        <p class="reported" role="status">
          {errorCount > 0 && <Icon name="error" />}
          {errorsInWords(errorCount - mayBeOldCount, mayBeOldCount)}
        </p>
      )}
      {errors.length > 0 && (
        <ul class="errors" aria-label="Newly reported errors">
          {errors.map(({ link, message, mayBeOld }, index) => (
            <li>
              <Link text={link} onUse={() => send({ type: 'openError', index })} /> {message}
              {mayBeOld && <span class="note"> · may be old</span>}
            </li>
          ))}
          {errorCount > errors.length && (
            <li>… and {(errorCount - errors.length).toLocaleString('en')} more, in Problems</li>
          )}
        </ul>
      )}
      <ul class="done" tabIndex={0} aria-label="What was done">
        {lines.map(({ text, link, rest }, index) => (
          <li>
            {text} {link && (undone ? link : <Link text={link} onUse={() => send({ type: 'openLine', index })} />)}{' '}
            <span class="note">{rest}</span>
          </li>
        ))}
      </ul>
    </main>
  );
}

function errorsInWords(fresh: number, mayBeOld: number): string {
  const said = [
    fresh > 0 && `${counted(fresh, 'error has', 'errors have')} been newly reported.`,
    mayBeOld > 0 &&
      `${counted(mayBeOld, 'error is', 'errors are')} reported in files that were not open before, and may be old.`,
  ];
  const own =
    said.filter(Boolean).join(' ') || 'Errors that language servers newly report in these files will show here.';
  return `${own} Many servers check only the files that are open.`;
}

/** A button, since VS Code takes a click on an anchor for one on an address. */
function Link({ text, onUse }: { text: string; onUse: () => void }): JSX.Element {
  return (
    <button type="button" class="link" role="link" onClick={onUse}>
      {text}
    </button>
  );
}
