import { limits } from '../limits';
import { inDocumentOrder } from './replacements';
import type { Edit } from './types';

export class MalformedEditError extends Error {
  override readonly name = 'MalformedEditError';
}

export interface EditNode {
  readonly kind: Edit['kind'];
  readonly id: number | undefined;
  /** Of an insert or a replace. */
  readonly text: string;
  start: number;
  end: number;
  /** In document order. */
  children: EditNode[];
  parent: EditNode | undefined;
  /** The other end of a move or a copy. */
  partner: EditNode | undefined;
}

/** An edit tree that is known to be well formed and to fit its text. */
export interface EditTree {
  readonly root: EditNode;
  /** Parents come before their children. */
  readonly nodes: readonly EditNode[];
  readonly byId: ReadonlyMap<number, EditNode>;
}

const fieldsOfKinds: Record<Edit['kind'], readonly ('offset' | 'length' | 'text' | 'pair')[]> = {
  multi: ['offset', 'length'],
  insert: ['offset', 'text'],
  delete: ['offset', 'length'],
  marker: ['offset', 'length'],
  replace: ['offset', 'length', 'text'],
  moveSource: ['offset', 'length', 'pair'],
  copySource: ['offset', 'length', 'pair'],
  moveTarget: ['offset', 'pair'],
  copyTarget: ['offset', 'pair'],
};

/** The start of a multi that has no range and nothing in it to take one from. It ends up at its parent's start. */
const unplaced = -1;

export function isSource({ kind }: EditNode): boolean {
  return kind === 'moveSource' || kind === 'copySource';
}

export function isTarget({ kind }: EditNode): boolean {
  return kind === 'moveTarget' || kind === 'copyTarget';
}

/** Throws a `MalformedEditError`. The edit comes from other programs, so none of its types is taken on trust. */
export function buildTree(edit: Edit, textLength: number): EditTree {
  const nodes: EditNode[] = [];
  const byId = new Map<number, EditNode>();
  const pairs = new Map<unknown, EditNode[]>();

  const build = (each: Edit, parent: EditNode | undefined, depth: number): EditNode => {
    if (depth > limits.editDepth)
      throw new MalformedEditError(`The edit tree is deeper than the limit of ${limits.editDepth} levels.`);
    const node = createNode(each, parent);
    nodes.push(node);
    if (node.id !== undefined && byId.has(node.id)) malformed(node, 'has the id of another edit');
    if (node.id !== undefined) byId.set(node.id, node);
    if ('pair' in each && (isSource(node) || isTarget(node)))
      pairs.set(each.pair, [...(pairs.get(each.pair)?.slice(0, 2) ?? []), node]);
    if (each.children === undefined) return node;
    if (!Array.isArray(each.children)) malformed(node, 'has children that are not a list');
    node.children = each.children.map((child) => build(child, node, depth + 1));
    const placed = node.children.filter(({ start }) => start !== unplaced);
    if (node.start === unplaced && placed.length > 0) {
      node.start = placed.reduce((least, { start }) => Math.min(least, start), Infinity);
      node.end = placed.reduce((most, { end }) => Math.max(most, end), 0);
    }
    return node;
  };

  const root = build(edit, undefined, 1);
  if (root.start === unplaced) root.start = root.end = 0;
  if (root.end > textLength) malformed(root, `ends past the end of the text, which is ${textLength} long`);
  for (const node of nodes) if (node.children.length > 0) arrangeChildren(node);
  for (const ends of pairs.values()) link(ends);
  return { root, nodes, byId };
}

function createNode(edit: Edit, parent: EditNode | undefined): EditNode {
  const fields = edit as Partial<Record<'kind' | 'offset' | 'length' | 'text' | 'pair', unknown>> | null;
  if (typeof fields?.kind !== 'string' || !Object.hasOwn(fieldsOfKinds, fields.kind)) {
    throw new MalformedEditError(
      `'${String(fields?.kind)}' is no kind of edit. Use one of: ${Object.keys(fieldsOfKinds).join(', ')}.`,
    );
  }
  const rangeless = edit.kind === 'multi' && edit.offset === undefined && edit.length === undefined;
  const needed = rangeless ? [] : fieldsOfKinds[edit.kind];
  for (const name of needed) {
    const value = fields[name];
    if (
      name === 'text'
        ? typeof value === 'string'
        : Number.isSafeInteger(value) && (name === 'pair' || Number(value) >= 0)
    )
      continue;
    throw new MalformedEditError(
      `The ${name} of a ${edit.kind} edit must be ${name === 'text' ? 'a string' : 'a whole number, 0 or more'}, not ${String(value)}.`,
    );
  }
  const start = edit.offset ?? unplaced;
  const end = start + (needed.includes('length') ? Number(fields.length) : 0);
  return {
    kind: edit.kind,
    id: edit.id,
    text: needed.includes('text') ? String(fields.text) : '',
    start,
    end,
    children: [],
    parent,
    partner: undefined,
  };
}

function arrangeChildren(node: EditNode): void {
  if (node.start === node.end && node.kind !== 'multi') malformed(node, 'is empty, so it cannot have children');
  for (const child of node.children) if (child.start === unplaced) child.start = child.end = node.start;
  let previous: EditNode | undefined;
  for (const child of node.children.sort(inDocumentOrder)) {
    if (child.start < node.start || child.end > node.end)
      malformed(child, `lies outside its parent, ${describe(node)}`);
    if (previous && child.start < previous.end) malformed(child, `overlaps ${describe(previous)}`);
    previous = child;
  }
}

function link(ends: readonly EditNode[]): void {
  const [source, target] = [ends.find(isSource), ends.find(isTarget)];
  if (!source || !target || ends.length > 2 || source.kind.slice(0, 4) !== target.kind.slice(0, 4)) {
    malformed(ends[0] as EditNode, 'needs exactly one other end of its own kind with the same pair');
  }
  for (let above = target.parent; above; above = above.parent)
    if (above === source) malformed(target, 'lies inside its own source');
  source.partner = target;
  target.partner = source;
}

export function malformed(node: EditNode, fault: string): never {
  const text = describe(node);
  throw new MalformedEditError(`${text.charAt(0).toUpperCase()}${text.slice(1)} ${fault}.`);
}

function describe({ kind, id, start, end }: EditNode): string {
  return `the ${kind} edit${id === undefined ? '' : ` ${id}`}${start === unplaced ? '' : ` at [${start}, ${end - start}]`}`;
}
