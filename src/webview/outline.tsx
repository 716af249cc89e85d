import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { fileTreeOf, type FileNode } from '../core/preview/fileTree';
import { stateOf, type Section } from '../core/preview/messages';
import { counted, partOf } from '../core/util/words';
import { send } from './host';
import { ariaChecked, Box, Icon } from './parts';
import { ShortRows } from './shortRows';
import type { OwnTick, State } from './state';

const indent = 10;

interface OutlineProps {
  readonly state: State;
  /** The section at the top of the list. */
  readonly current: number;
  readonly goTo: (section: number) => void;
  readonly onTick: (tick: OwnTick) => void;
}

/** The changed files as a folder tree, which follows the list. */
export function Outline({
  state: { list, layout, sections, summary },
  current,
  goTo,
  onTick,
}: OutlineProps): JSX.Element {
  const tree = useMemo(() => fileTreeOf(sections), [list]);
  const [closed, setClosed] = useState<ReadonlySet<string>>(new Set());
  const hidden = sections.map((section) => (section.hidden ? 1 : 0)).join('');
  const rows = useMemo(() => rowsOf(tree, closed, sections), [tree, closed, hidden]);
  const shown = useMemo(() => rows.findLastIndex(({ node }) => node.sections.includes(current)), [rows, current]);
  const [wanted, setActive] = useState(0);
  const active = Math.min(wanted, rows.length - 1);
  useLayoutEffect(() => void (shown >= 0 && setActive(shown)), [current, tree]);

  const setOpen = ({ path }: FileNode, open: boolean): void =>
    setClosed(new Set(open ? [...closed].filter((each) => each !== path) : [...closed, path]));
  const use = (node: FileNode): void =>
    node.children
      ? setOpen(node, closed.has(node.path))
      : goTo(node.sections.find((section) => !sections[section]?.hidden) ?? 0);
  const toggle = (node: FileNode): void => {
    if (summary?.busy || summary?.readOnly) return;
    const { on, all } = countsOf(node, sections);
    const message: OwnTick = { type: 'tickSections', layout, sections: node.sections, on: on < all };
    send(message);
    onTick(message);
  };
  const onKey = (key: string): boolean => {
    const node = rows[active]?.node;
    if (!node) return false;
    if (key === ' ') toggle(node);
    else if (key === 'Enter') use(node);
    else if (key === 'ArrowRight') setOpen(node, true);
    else if (key === 'ArrowLeft' && node.children && !closed.has(node.path)) setOpen(node, false);
    else if (key === 'ArrowLeft')
      setActive(
        Math.max(
          rows.findLastIndex((row, index) => index < active && row.node.depth < node.depth),
          0,
        ),
      );
    else return false;
    return true;
  };

  return (
    <ShortRows
      name="outline"
      label="Changed files by folder"
      count={rows.length}
      active={active}
      setActive={setActive}
      onKey={onKey}
      row={(index) => {
        const { node, position, siblings } = rows[index] as OutlineRow;
        const { on, all, problems } = countsOf(node, sections);
        const expanded = node.children && !closed.has(node.path);
        const trouble = problems > 0 ? `, ${counted(problems, 'problem')}` : '';
        return {
          attributes: {
            'aria-level': node.depth + 1,
            'aria-posinset': position + 1,
            'aria-setsize': siblings,
            'aria-expanded': expanded,
            'aria-checked': summary?.readOnly ? undefined : ariaChecked(stateOf(on, all)),
            'aria-current': index === shown,
            title: node.path + trouble,
            onClick: () => (setActive(index), use(node)),
          },
          content: (
            <>
              <span style={{ flex: `0 0 ${node.depth * indent}px`, marginRight: '-6px' }} />
              <Icon name={expanded === undefined ? 'blank' : expanded ? 'chevron-down' : 'chevron-right'} />
              {!summary?.readOnly && <Box state={stateOf(on, all)} onToggle={() => (setActive(index), toggle(node))} />}
              <span class="name">{node.name}</span>
              {problems > 0 && <Icon name="warning" />}
              <span class="spoken">{trouble},</span>
              <span class="count">
                {on === all || on === 0 ? partOf(all, all) : partOf(on, all).replace(' of ', '/')}
              </span>
            </>
          ),
        };
      }}
    />
  );
}

interface OutlineRow {
  readonly node: FileNode;
  readonly position: number;
  readonly siblings: number;
}

function rowsOf(nodes: readonly FileNode[], closed: ReadonlySet<string>, sections: readonly Section[]): OutlineRow[] {
  const own = nodes.filter((node) => node.sections.some((section) => !sections[section]?.hidden));
  return own.flatMap((node, position) => {
    const row = { node, position, siblings: own.length };
    return node.children && !closed.has(node.path) ? [row, ...rowsOf(node.children, closed, sections)] : row;
  });
}

function countsOf(node: FileNode, sections: readonly Section[]): { on: number; all: number; problems: number } {
  const counts = { on: 0, all: 0, problems: 0 };
  for (const index of node.sections) {
    const { on = 0, all = 0, problem, remark } = sections[index] ?? {};
    counts.on += on;
    counts.all += all;
    counts.problems += Number(problem !== undefined || remark !== undefined);
  }
  return counts;
}
