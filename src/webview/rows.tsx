import type { JSX } from 'preact';
import type { Section } from '../core/preview/messages';
import type { Place } from './geometry';
import { ariaChecked, Box, Icon, RowAction } from './parts';

/** What a row can ask of the list. */
export interface RowActions {
  focus(place: Place): void;
  toggle(place: Place): void;
  open(place: Place, diff: boolean): void;
  openGap(place: Place): void;
  /** Opens the box for a new text; or, with `reset`, gives the edit its own back. */
  reword(place: Place, reset: boolean): void;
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
  readonly readOnly: boolean;
  readonly actions: RowActions;
}

export function SectionHeader({
  section,
  index,
  total,
  expanded,
  active,
  readOnly,
  actions,
}: HeaderProps): JSX.Element {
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
      aria-checked={readOnly ? undefined : ariaChecked(state)}
      onClick={click}
    >
      <div class="title" title={`${folder ? `${folder}/` : ''}${name}\n${note}`}>
        <Icon name={expanded === undefined ? 'blank' : expanded ? 'chevron-down' : 'chevron-right'} />
        {!readOnly && <Box state={state} onToggle={() => actions.toggle(place)} />}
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
