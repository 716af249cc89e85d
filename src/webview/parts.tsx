import type { ComponentChildren, JSX } from 'preact';
import type { CheckState } from '../core/preview/messages';

export function Icon({ name }: { name: string }): JSX.Element {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}

export function ariaChecked(state: CheckState): boolean | 'mixed' {
  return state === 'mixed' ? 'mixed' : state === 'on';
}

/** For the mouse. A screen reader and the keyboard use the row that it is in. */
export function Box({
  state,
  disabled,
  onToggle,
}: {
  state: CheckState;
  disabled?: boolean;
  onToggle?: () => void;
}): JSX.Element {
  const toggle = (event: MouseEvent): void => {
    if (!onToggle) return;
    event.stopPropagation();
    if (!disabled) onToggle();
  };
  return (
    <span
      class={`box ${state}${disabled ? ' disabled' : ''}`}
      aria-hidden="true"
      onClick={toggle}
      onDblClick={(event) => event.stopPropagation()}
    >
      {state !== 'off' && <Icon name={state === 'on' ? 'check' : 'dash'} />}
    </span>
  );
}

/** For the mouse, like `Box`. */
export function RowAction({ icon, title, onUse }: { icon: string; title: string; onUse: () => void }): JSX.Element {
  const use = (event: MouseEvent): void => {
    event.stopPropagation();
    onUse();
  };
  return <span class={`row-action codicon codicon-${icon}`} title={title} aria-hidden="true" onClick={use} />;
}

export function ToolButton({
  icon,
  label,
  pressed,
  onUse,
}: {
  icon: string;
  label: string;
  pressed?: boolean;
  onUse: () => void;
}): JSX.Element {
  return (
    <button type="button" class="tool" title={label} aria-label={label} aria-pressed={pressed} onClick={onUse}>
      <Icon name={icon} />
    </button>
  );
}

export function Notice({
  kind,
  children,
}: {
  kind: 'error' | 'warning' | 'info';
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`notice ${kind}`} role={kind === 'info' ? 'status' : 'alert'}>
      <Icon name={kind} />
      {children}
    </div>
  );
}
