import { createScanner, findNodeAtLocation, type Node } from 'jsonc-parser';
import { ResourceError } from '../../storage/errors';
import { parseJsonTree } from './parseFoldersFile';
import { foldersFileVersion, type JsonPath } from './names';

// Each function takes the text of a valid folders file and gives a new one, in which all else is as it was.
// The `modify` of jsonc-parser is not used, because it drops or displaces the comments next to what it changes.

export type FileEdit = (text: string) => string;

/** Sets a value, creating the objects above it. An index past the end of a list appends. */
export function setValue(text: string, path: JsonPath, value: unknown): string {
  return setSource(text, path, JSON.stringify(value, undefined, indentUnit(text)));
}

/** Removes a property or a list item with the comments inside it, if it is there. */
export function removeValue(text: string, path: JsonPath): string {
  const value = nodeAt(text, path);
  const item = value?.parent?.type === 'property' ? value.parent : value;
  if (!item) return text;
  const siblings = item.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(item) - 1];
  const ownComma = commaAfter(text, item);
  if (ownComma !== undefined) text = splice(text, ownComma, ownComma + 1, '');
  text = removeWithItsLine(text, item.offset, endOf(item));
  const danglingComma = ownComma === undefined && previous ? commaAfter(text, previous) : undefined;
  return danglingComma === undefined ? text : splice(text, danglingComma, danglingComma + 1, '');
}

export function renameKey(text: string, path: JsonPath, name: string): string {
  const key = required(text, path).parent?.children?.[0];
  return key ? splice(text, key.offset, endOf(key), JSON.stringify(name)) : text;
}

/** A value as it is written, comments included, for `setSource`. */
export function sourceOf(text: string, path: JsonPath): string {
  const node = required(text, path);
  const indent = indentAt(text, node.offset);
  const lines = text.slice(node.offset, endOf(node)).split(/\r\n?|\n/);
  return lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)).join('\n');
}

export function setSource(text: string, path: JsonPath, source: string): string {
  if (!parseJsonTree(text)) text = withSkeleton(text);
  const existing = nodeAt(text, path);
  if (existing)
    return splice(text, existing.offset, endOf(existing), laidOut(text, source, indentAt(text, existing.offset)));
  const parentPath = path.slice(0, -1);
  const key = path.at(-1);
  if (!nodeAt(text, parentPath)) text = setSource(text, parentPath, typeof key === 'number' ? '[]' : '{}');
  return append(
    text,
    required(text, parentPath),
    typeof key === 'number' ? source : `${JSON.stringify(key)}: ${source}`,
  );
}

export function nodeAt(text: string, path: JsonPath): Node | undefined {
  const root = parseJsonTree(text);
  return root && findNodeAtLocation(root, [...path]);
}

export function required(text: string, path: JsonPath): Node {
  const node = nodeAt(text, path);
  if (node) return node;
  throw new ResourceError(
    'FileNotFound',
    `'${path.at(-1)}' is no longer in refold.json. Save that file and try again.`,
  );
}

function append(text: string, container: Node, item: string): string {
  const close = endOf(container) - 1;
  const contentEnd = text.slice(0, close).trimEnd().length;
  const last = container.children?.at(-1);
  const trailingComma = last !== undefined && commaAfter(text, last) !== undefined;
  const oneLine = !/[\r\n]/.test(text.slice(container.offset, close) + item);
  if (oneLine && (last || container.type === 'array')) {
    text = splice(text, contentEnd, contentEnd, (last ? ' ' : '') + item);
  } else {
    const outer = indentAt(text, container.offset);
    const lastOnOwnLine = last && lineStart(text, last.offset) > container.offset;
    const inner = lastOnOwnLine ? indentAt(text, last.offset) : outer + indentUnit(text);
    const added = laidOut(text, `\n${item}${trailingComma ? ',' : ''}`, inner) + lineEnd(text) + outer;
    text = splice(text, contentEnd, close, added);
  }
  return last && !trailingComma ? splice(text, endOf(last), endOf(last), ',') : text;
}

function withSkeleton(comments: string): string {
  const skeleton = JSON.stringify({ version: foldersFileVersion, entries: {} }, undefined, 2);
  return comments.trimEnd() + laidOut(comments, `${comments.trim() ? '\n' : ''}${skeleton}\n`, '');
}

function removeWithItsLine(text: string, start: number, end: number): string {
  const from = lineStart(text, start);
  const restOfLine = /^[ \t]*(\r\n?|\n)?/.exec(text.slice(end));
  const alone = text.slice(from, start).trim() === '' && restOfLine?.[1] !== undefined;
  if (alone) return splice(text, from, end + restOfLine[0].length, '');
  return splice(text, start, restOfLine?.[1] ? end : end + (restOfLine?.[0].length ?? 0), '');
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function laidOut(text: string, source: string, indent: string): string {
  return source.split('\n').join(lineEnd(text) + indent);
}

function lineEnd(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

function indentUnit(text: string): string {
  return /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
}

function lineStart(text: string, offset: number): number {
  return Math.max(text.lastIndexOf('\n', offset), text.lastIndexOf('\r', offset)) + 1;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? '';
}

function endOf(node: Node): number {
  return node.offset + node.length;
}

function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}
