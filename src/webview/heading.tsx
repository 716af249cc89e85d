import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Action, Summary } from '../core/preview/messages';
import { act, send } from './host';
import { Box, Notice } from './parts';
import type { State } from './state';

/** The name of the change, its counts, and the buttons that end the review. */
export function Heading({
  summary,
  status,
  canApply,
}: {
  summary: Summary;
  status: string;
  canApply: boolean;
}): JSX.Element {
  const { readOnly, fate } = summary;
  const offers = (action: Action): boolean => summary.actions.includes(action);
  return (
    <div class="top">
      <div class="heading">
        <h1 title={summary.name}>{summary.name}</h1>
        <p role="status">
          {status}
          {fate && ` · ${fate}`}
        </p>
      </div>
      <div class="buttons">
        {summary.switches.map(({ label, on }, index) => (
          <button
            type="button"
            class="tool all"
            role="checkbox"
            aria-checked={on}
            onClick={() => send({ type: 'switch', index, on: !on })}
          >
            <Box state={on ? 'on' : 'off'} />
            {label}
          </button>
        ))}
        {(['undo', 'redo'] as const).filter(offers).map((action) => (
          <button type="button" onClick={act(action)}>
            {action === 'undo' ? 'Undo' : 'Redo'}
          </button>
        ))}
        <button type="button" onClick={act('discard')}>
          {readOnly ? 'Close' : 'Discard'}
        </button>
        <button
          hidden={fate !== undefined}
          type="button"
          class="primary"
          aria-disabled={!canApply}
          title={summary.obstacle ?? `Apply what is ticked (${summary.search ? 'Ctrl+Alt+Enter' : 'Ctrl+Enter'})`}
          onClick={canApply ? act('apply') : undefined}
        >
          Apply
        </button>
      </div>
    </div>
  );
}

/** What the user should know before Apply. */
export function Notices({ state: { sections, kinds }, summary }: { state: State; summary: Summary }): JSX.Element {
  return (
    <>
      {summary.failure && (
        <Notice kind="error">
          <span>{summary.failure}</span>
        </Notice>
      )}
      {summary.notes.map((note) => (
        <Notice kind="info">
          <span>{note}</span>
        </Notice>
      ))}
      {sections.length > 0 && summary.obstacle && !summary.readOnly && (
        <Notice kind={summary.state === 'off' ? 'info' : 'warning'}>
          <span>{summary.obstacle}</span>
          {summary.actions.includes('recompute') && (
            <button type="button" onClick={act('recompute')}>
              Recompute
            </button>
          )}
          {summary.actions.includes('makeWritable') && (
            <button type="button" onClick={act('makeWritable')}>
              Make All Writable
            </button>
          )}
        </Notice>
      )}
      {summary.hiddenByFilter && !kinds?.opened && (
        <Notice kind="info">
          <span>{summary.hiddenByFilter}</span>
        </Notice>
      )}
      {summary.skippedCount > 0 && <Skipped summary={summary} />}
    </>
  );
}

function Skipped({ summary: { skipped, skippedCount, skippedInShort } }: { summary: Summary }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <details class="skipped" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {skippedCount.toLocaleString('en')} skipped{skippedInShort && ` · ${skippedInShort}`}
      </summary>
      <ul tabIndex={0} aria-label="What was skipped, and why">
        {isOpen && skipped.map((reason) => <li>{reason}</li>)}
        {skippedCount > skipped.length && (
          <li>… and {(skippedCount - skipped.length).toLocaleString('en')} more, which the Refold log lists</li>
        )}
      </ul>
    </details>
  );
}
