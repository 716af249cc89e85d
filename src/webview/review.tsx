import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Action, HostMessage, Summary } from '../core/preview/messages';
import type { Query } from '../core/search/query';
import { send } from './host';
import { keyHelp, replaceKeyHelp, searchKeyHelp } from './keys';
import { List } from './list';
import { ariaChecked, Box, Notice, ToolButton } from './parts';
import { QueryForm } from './query';
import type { OwnTick, State } from './state';

const filterDelayMs = 150;
/** A rough width of one character, and of all that stands before a line's text. */
const [characterWidth, gutterWidth] = [8, 130];

const act = (action: Action) => (): void => send({ type: 'action', action });

interface ReviewProps {
  readonly state: State;
  readonly summary: Summary;
  readonly dispatch: (message: HostMessage | OwnTick) => void;
}

export function Review({ state, summary, dispatch }: ReviewProps): JSX.Element {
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
  const { search, matchesOnly } = summary;
  const form = search && state.form;
  /** Whether the list is about the query that is on screen. */
  const isAnswered = form?.version === search?.version;
  const canApply = !summary.obstacle && !summary.busy && isAnswered;
  const isBlank = form?.query.steps.every(({ find }) => find === '') === true;
  const ask = (query: Query): void => {
    if (!form) return;
    send({ type: 'query', query, version: form.version + 1 });
    dispatch({ ...form, type: 'query', query, version: form.version + 1 });
  };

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
    const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
    if (command && event.key === 'Enter') {
      if (canApply) act('apply')();
    } else if ((command && event.key === 'f') || (event.key === '/' && !isTyping)) {
      filterBox.current?.focus();
    } else if (command && event.key === 'ArrowUp') {
      [...document.querySelectorAll<HTMLElement>('.query textarea')].at(-1)?.focus();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  };
  const offers = (action: Action): boolean => summary.actions.includes(action);

  return (
    <main class={`review${matchesOnly ? ' matches-only' : ''}`} onKeyDown={onKeyDown}>
      <div class="top">
        <div class="heading">
          <h1 title={summary.name}>{summary.name}</h1>
          <p role="status">
            {summary.busy ?? (!isAnswered ? 'Searching…' : isBlank || search?.problem ? '\u00a0' : summary.counts)}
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
          <button type="button" onClick={act('discard')}>
            {matchesOnly ? 'Close' : 'Discard'}
          </button>
          <button
            type="button"
            class="primary"
            aria-disabled={!canApply}
            title={summary.obstacle ?? `Apply what is ticked (${form ? 'Ctrl+Alt+Enter' : 'Ctrl+Enter'})`}
            onClick={canApply ? act('apply') : undefined}
          >
            Apply
          </button>
        </div>
      </div>
      {form && search && (
        <QueryForm
          query={form.query}
          history={form.history}
          status={isAnswered ? search : { ...search, problem: undefined }}
          onChange={ask}
        />
      )}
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
        {!matchesOnly && (
          <ToolButton icon="diff-multiple" label="Open All in the Multi-File Diff" onUse={act('diffAll')} />
        )}
        {!matchesOnly && <ToolButton icon="clippy" label="Copy as Patch" onUse={act('copyPatch')} />}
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
      {sections.length > 0 && summary.obstacle && !matchesOnly && (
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
        <List key={layout} state={state} onTick={dispatch} collapsed={collapsed} setCollapsed={setCollapsed} />
      ) : (
        <Empty text={emptyText(summary, filter.trim() !== '', isBlank)} />
      )}
      <p id="keys" class="keys">
        {matchesOnly ? searchKeyHelp : form ? replaceKeyHelp : keyHelp}
      </p>
    </main>
  );
}

function Skipped({ summary: { skipped, skippedCount, skippedInShort } }: { summary: Summary }): JSX.Element {
  return (
    <details class="skipped">
      <summary>
        {skippedCount.toLocaleString('en')} skipped{skippedInShort && ` · ${skippedInShort}`}
      </summary>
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

function emptyText({ busy, search, matchesOnly }: Summary, filtered: boolean, isBlank: boolean): string {
  if (isBlank) return 'Type what to find. With a replacement, the change shows here before anything is written.';
  if (search && (busy || search.problem)) return '';
  return filtered
    ? 'Nothing matches the filter.'
    : matchesOnly
      ? 'Nothing was found.'
      : search
        ? 'Nothing was found that the replacement would change.'
        : 'There is nothing to change.';
}

function Empty({ text }: { text: string }): JSX.Element {
  useEffect(() => send({ type: 'painted' }));
  return <p class="empty">{text}</p>;
}
