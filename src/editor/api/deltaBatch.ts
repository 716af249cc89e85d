import * as vscode from 'vscode';
import type { Also, Delta, DeltaBatch } from '../../api/folders';
import { mergeDeltas, type Move } from '../../core/folders/deltas';
import type { TreeDelta } from '../../core/folders/tree/member';
import type { Paths } from '../../core/storage/paths';
import { forEachPaced } from '../../core/util/async';
import { getOrCreate, present } from '../../core/util/collections';
import type { Batch } from '../folders/deltaHub';
import { pathOf, uriOfLocation } from '../platform/uris';

/** A batch as the API gives it to one listener. */
export async function toDeltaBatch(
  { parts, moves }: Batch,
  { hidden, phantoms }: Also,
  paths: Paths,
): Promise<DeltaBatch> {
  const pairs: [TreeDelta, Delta][] = [];
  for (const { project, deltas } of parts) {
    const wanted = deltas.filter((delta) => (hidden || !delta.hidden) && (phantoms || !delta.phantom));
    await forEachPaced(hidden ? await mergeDeltas(wanted, false) : wanted, (own) => {
      const delta: Delta = { kind: own.kind, uri: project.uriOf(own.path) };
      if (own.kind === 'changed') delta.what = [...(own.what ?? [])];
      if (own.hidden) delta.hidden = true;
      if (own.phantom) delta.phantom = true;
      pairs.push([own, delta]);
    });
  }
  if (moves.length > 0) markMoves(pairs, moves, paths);
  return withTreeAccess(pairs.map(([, delta]) => delta));
}

function markMoves(pairs: readonly [TreeDelta, Delta][], moves: readonly Move[], paths: Paths): void {
  /** The deltas through which something has left a location, or has come to it. */
  const ends = (excluded: TreeDelta['kind']): Map<string, Delta[]> => {
    const byLocation = new Map<string, Delta[]>();
    for (const [{ kind, what, member, before, phantom }, delta] of pairs) {
      const location = ((excluded === 'added' && before) || member).location;
      const isEnd =
        kind !== excluded && (kind !== 'changed' || what?.includes('replaced')) && member.kind !== 'entry' && !phantom;
      if (isEnd && location !== undefined) getOrCreate(byLocation, location, () => []).push(delta);
    }
    return byLocation;
  };
  const [left, came] = [ends('added'), ends('removed')];
  const link = (
    own: Map<string, Delta[]>,
    other: Map<string, Delta[]>,
    way: Map<string, string>,
    field: 'movedTo' | 'movedFrom',
  ): void => {
    for (const [location, deltas] of own) {
      const moved = [location, ...paths.ancestors(location)].find((each) => way.has(each));
      if (moved === undefined) continue;
      const end = paths.resolve(present(way.get(moved)), ...present(paths.below(moved, location)));
      const candidates = other.get(end) ?? [];
      for (const delta of deltas) {
        const inSameEntry = candidates.find(
          ({ uri }) => uri.authority === delta.uri.authority && pathOf(uri)[0] === pathOf(delta.uri)[0],
        );
        delta[field] = (inSameEntry ?? candidates[0])?.uri ?? uriOfLocation(end);
      }
    }
  };
  link(left, came, new Map(moves.map(({ from, to }) => [from, to])), 'movedTo');
  link(came, left, new Map(moves.map(({ from, to }) => [to, from])), 'movedFrom');
}

interface DeltaNode {
  readonly uri: vscode.Uri;
  delta?: Delta;
  readonly children: Map<string, DeltaNode>;
}

/** The methods are not enumerable, so that a batch still compares equal to a plain list. */
function withTreeAccess(deltas: Delta[]): DeltaBatch {
  let roots: Map<string, DeltaNode> | undefined;
  const keysOf = (uri: vscode.Uri): string[] =>
    pathOf(uri).map((name, depth) => (depth === 0 ? `${uri.authority}/${name}` : name));
  const tree = (): Map<string, DeltaNode> => {
    if (roots) return roots;
    const top = (roots = new Map<string, DeltaNode>());
    for (const delta of deltas) {
      let node: DeltaNode | undefined;
      for (const [depth, key] of keysOf(delta.uri).entries()) {
        node = getOrCreate(node?.children ?? top, key, (): DeltaNode => ({
          uri: delta.uri.with({
            path: `/${pathOf(delta.uri)
              .slice(0, depth + 1)
              .join('/')}`,
          }),
          children: new Map(),
        }));
      }
      if (node) node.delta = delta;
    }
    return top;
  };
  const lookup: DeltaBatch['lookup'] = (uri) =>
    keysOf(uri).reduce<Partial<DeltaNode> | undefined>((node, key) => node?.children?.get(key), { children: tree() })
      ?.delta;
  const walk: DeltaBatch['walk'] = (visit) => {
    const enter = (nodes: Map<string, DeltaNode>): void => {
      for (const { uri, delta, children } of nodes.values()) if (visit(uri, delta) !== false) enter(children);
    };
    enter(tree());
  };
  return Object.defineProperties(deltas, { lookup: { value: lookup }, walk: { value: walk } }) as Delta[] & DeltaBatch;
}
