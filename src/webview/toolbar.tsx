import type { JSX, RefObject } from 'preact';
import type { Form, Summary } from '../core/preview/messages';
import { counted } from '../core/util/words';
import { act, send } from './host';
import { ariaChecked, Box, ToolButton } from './parts';
import type { State } from './state';
import type { View } from './view';

interface ToolbarProps {
  readonly state: State;
  readonly summary: Summary;
  readonly view: View;
  readonly filterBox: RefObject<HTMLInputElement | null>;
}

export function Toolbar({ state: { layout, sections, kinds }, summary, view, filterBox }: ToolbarProps): JSX.Element {
  const { filter, byCategory, hasKinds, showsKinds, hasRoomForOutline, showsOutline, hasRoomToSplit, collapsed } = view;
  const { setFilter, setByCategory, setWantsKinds, setWantsOutline, setCollapsed } = view;
  const { matchesOnly } = summary;
  return (
    <div class="toolbar">
      <button
        type="button"
        class="tool all"
        role="checkbox"
        aria-checked={ariaChecked(summary.state)}
        onClick={() => send({ type: 'tick', layout, section: -1, tick: -1, on: summary.state !== 'on' })}
      >
        <Box state={summary.state} />
        {filter.trim() || kinds?.opened ? 'All shown' : 'All'}
      </button>
      <input
        ref={filterBox}
        type="text"
        placeholder="Filter by path or text"
        aria-label="Filter by path or text"
        value={filter}
        onInput={(event) => setFilter(event.currentTarget.value)}
      />
      {hasRoomForOutline && (
        <ToolButton
          icon="list-tree"
          label="Outline of the Files"
          pressed={showsOutline}
          onUse={() => setWantsOutline(!showsOutline)}
        />
      )}
      {!matchesOnly && (
        <select
          aria-label="Form of the edits"
          value={summary.forms.chosen}
          onChange={({ currentTarget }) => send({ type: 'form', form: currentTarget.value as Form })}
        >
          <option value="unified">Hunks</option>
          <option value="compact">Compact</option>
          <option value="split">{hasRoomToSplit ? 'Side by side' : 'Side by side (needs room)'}</option>
        </select>
      )}
      {hasKinds && kinds && (
        <button
          type="button"
          class="tool"
          title="Fold the edits by what they turn into what"
          aria-pressed={showsKinds}
          onClick={() => setWantsKinds(!showsKinds)}
        >
          {counted(kinds.count, 'kind')}
        </button>
      )}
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
  );
}
