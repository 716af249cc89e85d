import type { JSX } from 'preact';
import type { Row, Section } from '../core/preview/messages';
import type { Place } from './geometry';
import { ariaChecked, Box, Icon, RowAction } from './parts';

/** What a row can ask of the list. */
export interface RowActions {
  focus(place: Place): void;
  toggle(place: Place): void;
  open(place: Place, diff: boolean): void;
  collapse(section: number, collapsed: boolean): void;
}

export function idOf({ section, row }: Place): string {
  return `row-${section}-${row + 1}`;
}

const icons: Record<Section['kind'], string> = {
  edit: 'edit',
  create: 'new-file',
  delete: 'trash',
  move: 'arrow-right',
  copy: 'copy',
  mode: 'terminal',
  refused: 'error',
  category: 'tag',
  matches: 'file',
};

interface HeaderProps {
  readonly section: Section;
  readonly index: number;
  readonly total: number;
  /** Undefined if it has no rows. */
  readonly expanded: boolean | undefined;
  readonly active: boolean;
  readonly actions: RowActions;
}

export function SectionHeader({ section, index, total, expanded, active, actions }: HeaderProps): JSX.Element {
  const { kind, name, folder, note, state, problem, remark } = section;
  const place = { section: index, row: -1 };
  const click = (): void => {
    actions.focus(place);
    if (expanded !== undefined) actions.collapse(index, expanded);
  };
  return (
    <div
      id={idOf(place)}
      class={`header ${kind} ${state}${active ? ' active' : ''}`}
      role="treeitem"
      aria-level={1}
      aria-posinset={index + 1}
      aria-setsize={total}
      aria-expanded={expanded}
      aria-checked={kind === 'matches' ? undefined : ariaChecked(state)}
      onClick={click}
    >
      <div class="title" title={`${folder ? `${folder}/` : ''}${name}\n${note}`}>
        <Icon name={expanded === undefined ? 'blank' : expanded ? 'chevron-down' : 'chevron-right'} />
        {kind !== 'matches' && <Box state={state} onToggle={() => actions.toggle(place)} />}
        <Icon name={icons[kind]} />
        <span class="name">{name}</span>
        <span class="folder">{folder}</span>
        {problem?.stale && <span class="badge">stale</span>}
        <span class="note">{note}</span>
        {kind !== 'category' && kind !== 'matches' && (
          <RowAction icon="diff" title="Open Diff (Enter)" onUse={() => actions.open(place, true)} />
        )}
        {kind !== 'category' && (
          <RowAction icon="go-to-file" title="Open File (Shift+Enter)" onUse={() => actions.open(place, false)} />
        )}
      </div>
      {problem && (
        <div class="problem" title={problem.message}>
          <Icon name={problem.stale ? 'warning' : 'error'} />
          <span>{problem.message}</span>
        </div>
      )}
      {remark && (
        <div class="problem" title={remark}>
          <Icon name="warning" />
          <span>{remark}</span>
        </div>
      )}
    </div>
  );
}

const spoken: Record<Row['kind'], string> = {
  context: 'Line',
  removed: 'Removed line',
  added: 'Added line',
  edit: 'Edit:',
  gap: 'Left out:',
  match: 'Match in line',
};

interface LineProps {
  /** Undefined while it is on its way. */
  readonly row: Row | undefined;
  readonly place: Place;
  readonly count: number;
  readonly top: number;
  readonly active: boolean;
  readonly actions: RowActions;
}

export function Line({ row, place, count, top, active, actions }: LineProps): JSX.Element {
  const { kind = 'context', spans = [], oldLine, newLine, tick } = row ?? {};
  const label = [tick?.box && kind !== 'edit' && `Edit: ${tick.label}.`, spoken[kind], oldLine ?? newLine];
  return (
    <div
      id={idOf(place)}
      class={`line ${kind}${tick && !tick.on ? ' off' : ''}${active ? ' active' : ''}`}
      style={{ top: `${top}px` }}
      role="treeitem"
      aria-level={2}
      aria-posinset={place.row + 1}
      aria-setsize={count}
      aria-checked={tick?.box ? tick.on : undefined}
      aria-disabled={tick?.box && tick.blocked ? true : undefined}
      onClick={() => (actions.focus(place), kind === 'match' && actions.open(place, true))}
      onDblClick={() => actions.open(place, kind !== 'match')}
    >
      <span class="spoken">{row ? label.filter(Boolean).join(' ') : 'Loading'}</span>
      <span class="gutter" aria-hidden="true" title={tick?.box ? tick.label : undefined}>
        {tick?.box && (
          <Box state={tick.on ? 'on' : 'off'} disabled={tick.blocked} onToggle={() => actions.toggle(place)} />
        )}
      </span>
      <span
        class="numbers"
        aria-hidden="true"
        title="Open the file at this line"
        onClick={() => actions.open(place, false)}
      >
        <span class="old">{oldLine}</span>
        <span class="new">{newLine}</span>
      </span>
      <span class="sign" aria-hidden="true">
        {kind === 'added' ? '+' : kind === 'removed' ? '−' : kind === 'gap' ? '⋯' : ''}
      </span>
      <span class="text">{spans.map(([part, changed]) => (changed ? <mark>{part}</mark> : part))}</span>
    </div>
  );
}
