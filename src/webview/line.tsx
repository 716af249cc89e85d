import type { JSX } from 'preact';
import type { Row, Span } from '../core/preview/messages';
import type { Place } from './geometry';
import { Box, RowAction } from './parts';
import { idOf, type RowActions } from './rows';
import { legible } from './theme';

const spoken: Record<Row['kind'], string> = {
  context: 'Line',
  removed: 'Removed line',
  added: 'Added line',
  edit: 'Edit:',
  gap: 'Left out:',
  match: 'Match in line',
  pair: 'Changed line',
  inline: 'In line',
};

const signs: Partial<Record<Row['kind'], string>> = { added: '+', removed: '−', gap: '⋯' };

interface LineProps {
  /** Undefined while it is on its way. */
  readonly row: Row | undefined;
  readonly place: Place;
  readonly count: number;
  readonly top: number;
  readonly active: boolean;
  readonly isSplit: boolean;
  readonly readOnly: boolean;
  readonly actions: RowActions;
}

export function Line({ row, place, count, top, active, isSplit, readOnly, actions }: LineProps): JSX.Element {
  const { kind = 'context', spans = [], newSpans = spans, oldLine, newLine, tick, opens, note } = row ?? {};
  const label = [
    tick?.reworded && 'Reworded by you.',
    tick?.box && kind !== 'edit' && `Edit: ${tick.label}.`,
    spoken[kind],
    oldLine ?? newLine,
  ];
  const side = (sign: string, own: readonly Span[], ...numbers: (number | undefined)[]): JSX.Element => (
    <>
      <span
        class="numbers"
        aria-hidden="true"
        title={kind === 'gap' ? undefined : 'Open the file at this line'}
        onClick={() => kind === 'gap' || actions.open(place, false)}
      >
        {numbers.map((number, index) => (
          <span class={numbers.length === 1 ? undefined : index === 0 ? 'old' : 'new'}>{number}</span>
        ))}
      </span>
      <span class="sign" aria-hidden="true">
        {sign}
      </span>
      <span class="text">{own.map((span) => spanOf(span, sign !== ''))}</span>
    </>
  );
  const click = ({ detail: clicks }: MouseEvent): void => {
    actions.focus(place);
    if (opens) actions.openGap(place);
    // The second click of two is followed by the opening that takes the focus.
    else if (kind === 'match' && clicks < 2) actions.open(place, true);
  };
  return (
    <div
      id={idOf(place)}
      class={`line ${kind}${tick && !tick.on ? ' off' : ''}${active ? ' active' : ''}${isSplit ? ' split' : ''}`}
      style={{ top: `${top}px` }}
      role="treeitem"
      aria-level={2}
      aria-posinset={place.row + 1}
      aria-setsize={count}
      aria-checked={tick?.box && !readOnly ? tick.on : undefined}
      aria-disabled={tick?.box && tick.blocked ? true : undefined}
      aria-expanded={opens ? false : undefined}
      title={opens ? 'Show these lines (Enter)' : undefined}
      onClick={click}
      onDblClick={() => kind === 'gap' || actions.open(place, kind !== 'match')}
    >
      <span class="spoken">{row ? label.filter(Boolean).join(' ') : 'Loading'}</span>
      <span class="gutter" aria-hidden="true" title={tick?.box ? tick.label : undefined}>
        {tick?.box && (
          <Box state={tick.on ? 'on' : 'off'} disabled={tick.blocked} onToggle={() => actions.toggle(place)} />
        )}
      </span>
      {isSplit && kind !== 'gap' && kind !== 'edit' ? (
        <>
          <span class={`half${kind === 'pair' || kind === 'removed' ? ' removed' : ''}`}>
            {kind !== 'added' && side(kind === 'context' ? '' : '−', spans, oldLine)}
          </span>
          {kind === 'pair' && <span class="spoken">becomes</span>}
          <span class={`half${kind === 'pair' || kind === 'added' ? ' added' : ''}`} aria-hidden={kind === 'context'}>
            {kind !== 'removed' && side(kind === 'context' ? '' : '+', newSpans, newLine)}
          </span>
        </>
      ) : kind === 'inline' ? (
        side('', spans, oldLine)
      ) : (
        side(signs[kind] ?? '', spans, oldLine, newLine)
      )}
      {note && <span class="note">{note}</span>}
      {(tick?.wording !== undefined || tick?.reworded) && (
        <span class={`line-actions${tick.reworded ? ' reworded' : ''}`} onDblClick={(event) => event.stopPropagation()}>
          {tick.reworded && (
            <>
              <span class="badge" aria-hidden="true">
                yours
              </span>
              <RowAction icon="discard" title="Reset the Text (Shift+F2)" onUse={() => actions.reword(place, true)} />
            </>
          )}
          <RowAction icon="edit" title="Reword (F2)" onUse={() => actions.reword(place, false)} />
        </span>
      )}
    </div>
  );
}

function spanOf([text, changed, colour]: Span, isTinted: boolean): JSX.Element | string {
  if (colour) return <span style={{ color: legible(colour, isTinted) }}>{text}</span>;
  return changed === 'old' ? <del>{text}</del> : changed ? <mark>{text}</mark> : text;
}
