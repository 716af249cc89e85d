import type { ComponentChildren, JSX, TargetedKeyboardEvent } from 'preact';
import { useRef } from 'preact/hooks';

interface FieldProps {
  readonly label: string;
  readonly placeholder?: string;
  readonly value: string;
  /** What Up and Down go through, the latest first. */
  readonly history: readonly string[];
  readonly multiline?: boolean;
  /** The id of the element that says what is wrong with it. */
  readonly problem?: string;
  readonly onChange: (value: string) => void;
  readonly onEnter: () => void;
  /** Its toggles. */
  readonly children?: ComponentChildren;
}

const mostRows = 6;

/** A box of the query, with the keys of Search's. */
export function Field({
  label,
  placeholder = label,
  value,
  history,
  multiline,
  problem,
  onChange,
  onEnter,
  children,
}: FieldProps): JSX.Element {
  /** What was typed before the history was gone into. */
  const typed = useRef<string | undefined>(undefined);
  const onKeyDown = (event: TargetedKeyboardEvent<HTMLTextAreaElement>): void => {
    const { key, currentTarget: box } = event;
    const command = event.ctrlKey || event.metaKey;
    if (event.altKey || event.isComposing) return;
    if (key === 'Enter' && multiline && (command || event.shiftKey)) {
      box.setRangeText('\n', box.selectionStart, box.selectionEnd, 'end');
      onChange(box.value);
    } else if (key === 'Enter') {
      onEnter();
    } else if (!command && !event.shiftKey && (key === 'ArrowUp' || key === 'ArrowDown')) {
      const beyond = key === 'ArrowUp' ? value.slice(0, box.selectionStart) : value.slice(box.selectionEnd);
      if (beyond.includes('\n')) return;
      const all = [...new Set([(typed.current ??= value), ...history])];
      const next = all[all.indexOf(value) + (key === 'ArrowUp' ? 1 : -1)];
      if (next !== undefined) onChange(next);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div class={`field${problem ? ' invalid' : ''}`}>
      <textarea
        rows={Math.min(value.split('\n').length, mostRows)}
        wrap="off"
        spellcheck={false}
        aria-label={label}
        aria-invalid={problem !== undefined}
        aria-describedby={problem}
        placeholder={placeholder}
        value={value}
        onKeyDown={onKeyDown}
        onInput={(event) => ((typed.current = undefined), onChange(event.currentTarget.value))}
      />
      {children}
    </div>
  );
}
