import type { ComponentChildren, HTMLAttributes, JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

/** shortRows.css agrees. */
const shortRowHeight = 22;
const overscan = 10;

interface ShortRowsProps {
  /** The class of the list, and the start of its rows' ids. */
  readonly name: string;
  readonly label: string;
  readonly count: number;
  /** The row that the keys act on. It is kept in view. */
  readonly active: number;
  readonly setActive: (index: number) => void;
  /** False for a key that means nothing to the row. */
  readonly onKey: (key: string) => boolean;
  /** Is told the first row in view. */
  readonly onScroll?: (first: number) => void;
  readonly row: (index: number) => { attributes: HTMLAttributes<HTMLDivElement>; content: ComponentChildren };
}

/** A tree of one-line rows, of any length. Only what is in view is in the document. */
export function ShortRows({
  name,
  label,
  count,
  active,
  setActive,
  onKey,
  onScroll,
  row,
}: ShortRowsProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [first, setFirst] = useState(0);
  const [inView, setInView] = useState(0);
  useLayoutEffect(() => {
    const list = element.current;
    // A hidden tab has no height, and keeps its rows.
    const measure = (): void => void (list?.clientHeight && setInView(Math.ceil(list.clientHeight / shortRowHeight)));
    const observer = new ResizeObserver(measure);
    if (list) observer.observe(list);
    return () => observer.disconnect();
  }, []);
  useEffect(() => onScroll?.(first), [first]);
  useLayoutEffect(() => {
    const list = element.current;
    const top = active * shortRowHeight;
    if (list) list.scrollTop = Math.min(Math.max(list.scrollTop, top + shortRowHeight - list.clientHeight), top);
  }, [active]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const page = Math.floor((element.current?.clientHeight ?? 0) / shortRowHeight);
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: count,
      Home: -count,
    };
    const step = steps[event.key];
    if (step !== undefined) setActive(Math.max(Math.min(active + step, count - 1), 0));
    else if (!onKey(event.key)) return;
    event.preventDefault();
  };
  const from = Math.max(Math.min(first, count - 1) - overscan, 0);
  const indexes = Array.from(
    { length: Math.min(first + inView + overscan, count) - from },
    (_, offset) => from + offset,
  );
  return (
    <div
      class={`short-rows ${name}`}
      ref={element}
      role="tree"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={`${name}-${active}`}
      onScroll={({ currentTarget }) => setFirst(Math.floor(currentTarget.scrollTop / shortRowHeight))}
      onKeyDown={onKeyDown}
    >
      <div class="content" style={{ height: `${count * shortRowHeight}px` }}>
        {(indexes.includes(active) || active >= count ? indexes : [...indexes, active]).map((index) => {
          const { attributes, content } = row(index);
          return (
            <div
              {...attributes}
              key={index}
              id={`${name}-${index}`}
              class={`short-row${index === active ? ' active' : ''}`}
              style={{ top: `${index * shortRowHeight}px` }}
              role="treeitem"
            >
              {content}
            </div>
          );
        })}
      </div>
    </div>
  );
}
