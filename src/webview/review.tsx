import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Action, Summary } from '../core/preview/messages';
import { send } from './host';
import { keyHelp } from './keys';
import { List } from './list';
import { ariaChecked, Box, Notice, ToolButton } from './parts';
import type { OwnTick, State } from './state';

const filterDelayMs = 150;
/** A rough width of one character, and of all that stands before a line's text. */
const [characterWidth, gutterWidth] = [8, 130];

const act = (action: Action) => (): void => send({ type: 'action', action });

interface ReviewProps {
  readonly state: State;
  readonly summary: Summary;
  readonly onTick: (tick: OwnTick) => void;
}

export function Review({ state, summary, onTick }: ReviewProps): JSX.Element {
  const { layout, sections } = state;
  const [filter, setFilter] = useState('');
  const [byCategory, setByCategory] = useState(false);
  const [width, setWidth] = useState(window.innerWidth);
  const [folding, setFolding] = useState<{ layout: number; collapsed: ReadonlySet<number> }>({
    layout,
    collapsed: new Set(),
  });
  const collapsed = folding.layout === layout ? folding.collapsed : new Set<number>();
  const setCollapsed = (next: ReadonlySet<number>): void => setFolding({ layout, collapsed: next });
  const filterBox = useRef<HTMLInputElement>(null);
  const canApply = !summary.obstacle && !summary.busy;

  useEffect(() => {
    const timer = setTimeout(
      () =>
        send({
          type: 'view',
          filter,
          byCategory,
          columns: Math.max(Math.floor((width - gutterWidth) / characterWidth), 0),
        }),
      filterDelayMs,
    );
    return () => clearTimeout(timer);
  }, [filter, byCategory, width]);
  useEffect(() => {
    const resized = (): void => void (window.innerWidth > 0 && setWidth(window.innerWidth));
    window.addEventListener('resize', resized);
    return () => window.removeEventListener('resize', resized);
  }, []);

  const onKeyDown = (event: KeyboardEvent): void => {
    const command = event.ctrlKey || event.metaKey;
    if (command && event.key === 'Enter') {
      if (canApply) act('apply')();
    } else if ((command && event.key === 'f') || (event.key === '/' && event.target !== filterBox.current)) {
      filterBox.current?.focus();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  };
  const offers = (action: Action): boolean => summary.actions.includes(action);

  return (
    <main class="review" onKeyDown={onKeyDown}>
      <div class="top">
        <div class="heading">
          <h1 title={summary.name}>{summary.name}</h1>
          <p role="status">{summary.busy ?? summary.counts}</p>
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
          {offers('addStep') && (
            <button type="button" onClick={act('addStep')}>
              Add Step…
            </button>
          )}
          <button type="button" onClick={act('discard')}>
            Discard
          </button>
          <button
            type="button"
            class="primary"
            aria-disabled={!canApply}
            title={summary.obstacle ?? 'Apply what is ticked (Ctrl+Enter)'}
            onClick={canApply ? act('apply') : undefined}
          >
            Apply
          </button>
        </div>
      </div>
      <div class="toolbar">
        <button
          type="button"
          class="tool all"
          role="checkbox"
          aria-checked={ariaChecked(summary.state)}
          onClick={() => send({ type: 'tick', layout, section: -1, tick: -1, on: summary.state !== 'on' })}
        >
          <Box state={summary.state} />
          {filter.trim() ? 'All shown' : 'All'}
        </button>
        <input
          ref={filterBox}
          type="text"
          placeholder="Filter by path or text"
          aria-label="Filter by path or text"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        {summary.hasCategories && (
          <ToolButton
            icon="group-by-ref-type"
            label="Group by Category"
            pressed={byCategory}
            onUse={() => setByCategory(!byCategory)}
          />
        )}
        <ToolButton
          icon={collapsed.size > 0 ? 'expand-all' : 'collapse-all'}
          label={collapsed.size > 0 ? 'Expand All' : 'Collapse All'}
          onUse={() => setCollapsed(new Set(collapsed.size > 0 ? [] : sections.keys()))}
        />
        <ToolButton icon="diff-multiple" label="Open All in the Multi-File Diff" onUse={act('diffAll')} />
        <ToolButton icon="clippy" label="Copy as Patch" onUse={act('copyPatch')} />
      </div>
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
      {sections.length > 0 && summary.obstacle && (
        <Notice kind={summary.state === 'off' ? 'info' : 'warning'}>
          <span>{summary.obstacle}</span>
          {offers('recompute') && (
            <button type="button" onClick={act('recompute')}>
              Recompute
            </button>
          )}
          {offers('makeWritable') && (
            <button type="button" onClick={act('makeWritable')}>
              Make All Writable
            </button>
          )}
        </Notice>
      )}
      {summary.hiddenByFilter && (
        <Notice kind="info">
          <span>{summary.hiddenByFilter}</span>
        </Notice>
      )}
      {summary.skippedCount > 0 && <Skipped summary={summary} />}
      {sections.length > 0 ? (
        <List key={layout} state={state} onTick={onTick} collapsed={collapsed} setCollapsed={setCollapsed} />
      ) : (
        <Empty filtered={filter.trim() !== ''} />
      )}
      <p id="keys" class="keys">
        {keyHelp}
      </p>
    </main>
  );
}

function Skipped({ summary: { skipped, skippedCount } }: { summary: Summary }): JSX.Element {
  return (
    <details class="skipped">
      <summary>{skippedCount.toLocaleString('en')} skipped</summary>
      <ul tabIndex={0} aria-label="What was skipped, and why">
        {skipped.map((reason) => (
          <li>{reason}</li>
        ))}
        {skippedCount > skipped.length && (
          <li>… and {(skippedCount - skipped.length).toLocaleString('en')} more, which the Refold log lists</li>
        )}
      </ul>
    </details>
  );
}

function Empty({ filtered }: { filtered: boolean }): JSX.Element {
  useEffect(() => send({ type: 'painted' }));
  return <p class="empty">{filtered ? 'Nothing matches the filter.' : 'There is nothing to change.'}</p>;
}
