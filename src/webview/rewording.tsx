import type { JSX, TargetedKeyboardEvent } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

interface RewordingProps {
  readonly text: string;
  readonly top: number;
  /** Undefined leaves the edit as it was. */
  readonly onEnd: (text: string | undefined) => void;
}

const mostRows = 8;

/** The box in which an edit gets another new text. Leaving it keeps what was typed, as renaming in the Explorer does. */
export function Rewording({ text, top, onEnd }: RewordingProps): JSX.Element {
  const box = useRef<HTMLTextAreaElement>(null);
  const [typed, setTyped] = useState(text);
  const ended = useRef(false);
  useLayoutEffect(() => {
    box.current?.focus();
    box.current?.select();
  }, []);
  const end = (keeps: boolean): void => {
    if (ended.current) return;
    ended.current = true;
    const value = box.current?.value;
    onEnd(keeps && value !== text ? value : undefined);
  };
  const onKeyDown = (event: TargetedKeyboardEvent<HTMLTextAreaElement>): void => {
    const { key, shiftKey, isComposing } = event;
    if (isComposing || !(key === 'Escape' || (key === 'Enter' && !shiftKey))) return;
    event.preventDefault();
    event.stopPropagation();
    end(key === 'Enter');
  };
  return (
    <div class="rewording field" style={{ top: `${top}px` }}>
      <textarea
        ref={box}
        rows={Math.min(typed.split('\n').length, mostRows)}
        wrap="off"
        spellcheck={false}
        aria-label="New text of this edit. Enter keeps it, Escape does not."
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => end(true)}
      />
    </div>
  );
}
