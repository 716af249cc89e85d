import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { HostMessage, Summary } from '../core/preview/messages';
import type { Query } from '../core/search/query';
import { Heading, Notices } from './heading';
import { act, send } from './host';
import { keyHelp, pastKeyHelp, replaceKeyHelp, searchKeyHelp } from './keys';
import { Kinds, Words } from './kinds';
import { List } from './list';
import { QueryForm } from './query';
import type { OwnTick, State } from './state';
import { Toolbar } from './toolbar';
import { useView } from './view';

interface ReviewProps {
  readonly state: State;
  readonly summary: Summary;
  readonly dispatch: (message: (HostMessage & { type: 'query' }) | OwnTick) => void;
}

export function Review({ state, summary, dispatch }: ReviewProps): JSX.Element {
  const { list, sections, kinds } = state;
  const view = useView(state);
  const { filter, showsKinds, showsOutline, collapsed, setCollapsed } = view;
  const filterBox = useRef<HTMLInputElement>(null);
  const { search, matchesOnly, readOnly, fate } = summary;
  const form = search && state.form;
  /** Whether the list is about the query that is on screen. */
  const isAnswered = form?.version === search?.version;
  const canApply = !readOnly && !summary.obstacle && !summary.busy && isAnswered;
  const isBlank = form?.query.steps.every(({ find }) => find === '') === true;
  const ask = (query: Query): void => {
    if (!form) return;
    send({ type: 'query', query, version: form.version + 1 });
    dispatch({ ...form, type: 'query', query, version: form.version + 1 });
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const command = event.ctrlKey || event.metaKey;
    const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
    if (command && event.key === 'Enter') {
      // While a search runs, the extension says why nothing happens.
      if (canApply || (search && (summary.busy || !isAnswered))) act(canApply ? 'apply' : 'applyTooEarly')();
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

  return (
    <main class={`review${readOnly ? ' read-only' : ''}`} onKeyDown={onKeyDown}>
      <Heading
        summary={summary}
        canApply={canApply}
        status={summary.busy ?? (!isAnswered ? 'Searching…' : isBlank || search?.problem ? '\u00a0' : summary.counts)}
      />
      {form && search && (
        <QueryForm
          query={form.query}
          history={form.history}
          status={isAnswered ? search : { ...search, problem: undefined }}
          onChange={ask}
        />
      )}
      <Toolbar state={state} summary={summary} view={view} filterBox={filterBox} />
      <Notices state={state} summary={summary} />
      {showsKinds && kinds && <Kinds kinds={kinds} summary={summary} onTick={dispatch} />}
      {kinds?.opened && (
        <div class="narrowed" role="status">
          <span>{kinds.opened.index < 0 ? 'Only what was' : 'Only'}</span>
          <Words kind={kinds.opened} />
          <span class="note">{summary.hiddenByFilter}</span>
          <button type="button" onClick={() => send({ type: 'openKind', version: kinds.version, index: -1 })}>
            Show All
          </button>
        </div>
      )}
      {sections.length > 0 ? (
        <List
          key={list}
          withOutline={showsOutline}
          state={state}
          onTick={dispatch}
          collapsed={collapsed}
          setCollapsed={setCollapsed}
        />
      ) : (
        <Empty layout={state.layout} text={emptyText(summary, filter.trim() !== '', isBlank)} />
      )}
      <p id="keys" class="keys">
        {fate ? pastKeyHelp : matchesOnly ? searchKeyHelp : form ? replaceKeyHelp : keyHelp}
      </p>
    </main>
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

function Empty({ text, layout }: { text: string; layout: number }): JSX.Element {
  useEffect(() => send({ type: 'painted', layout }));
  return <p class="empty">{text}</p>;
}
