import type { World } from '../changes/text/snapshot';
import type { Part } from '../changes/parts';
import { lineEndNear, Lines, withLineEnds } from '../edits/lines';
import { inDocumentOrder } from '../edits/replacements';
import { refuse } from '../storage/errors';
import { mapBounded } from '../util/async';
import { getOrCreate } from '../util/collections';
import { Sequence } from './sequence';

type Position = readonly [line: number, character: number];

export interface PositionedEdit {
  readonly kind: 'text';
  readonly location: string;
  readonly start: Position;
  readonly end: Position;
  readonly text: string;
  readonly category?: string;
}

/** Creates without `from`, deletes without `to`, and moves with both. */
export interface FileEdit {
  readonly kind: 'file';
  readonly from?: string;
  readonly to?: string;
  readonly contents?: Uint8Array;
  readonly overwrite?: boolean;
  readonly ignoreIfExists?: boolean;
  readonly ignoreIfNotExists?: boolean;
  readonly recursive?: boolean;
}

/**
 * The parts for an edit as language servers give it. Between two file operations, all text edits of a file refer to
 * one text. Throws rather than leave any of it out.
 */
export async function partsOfEdits(world: World, edits: readonly (PositionedEdit | FileEdit)[]): Promise<Part[]> {
  await world.editors.catchUp();
  const sequence = new Sequence(world);
  const moves: { from: string; to: string }[] = [];
  let pending = new Map<string, PositionedEdit[]>();
  const flush = async (): Promise<void> => {
    const files = await mapBounded([...pending], async ([named, own]) => {
      // VS Code's provider commands hand over all file operations first, so an edit may name a file by its old path.
      let location = named;
      for (const { from, to } of moves) {
        const below = world.disk.paths.below(from, location);
        if (below && !(await sequence.exists(location))) location = world.disk.paths.resolve(to, ...below);
      }
      await sequence.read(location);
      return { location, own };
    });
    for (const { location, own } of files)
      await sequence.edit(location, replacementsOf(own, (await sequence.read(location)).text));
    pending = new Map();
  };

  for (const edit of edits) {
    if (edit.kind === 'text') {
      getOrCreate(pending, edit.location, () => []).push(edit);
      continue;
    }
    await flush();
    const { from, to } = edit;
    if (to !== undefined && from !== to && (await sequence.exists(to)) && from?.toLowerCase() !== to.toLowerCase()) {
      if (edit.overwrite) sequence.add({ kind: 'delete', location: to });
      else if (edit.ignoreIfExists) continue;
    }
    if (to !== undefined && from !== undefined) moves.push({ from, to });
    if (to !== undefined)
      sequence.add(
        from === undefined
          ? { kind: 'create', location: to, contents: edit.contents ?? '' }
          : { kind: 'move', from, to },
      );
    else if (from !== undefined && (!edit.ignoreIfNotExists || (await sequence.exists(from)))) {
      const members = edit.recursive ? [] : await world.disk.readDirectory(from).catch(() => []);
      for (const { name } of members)
        if (await sequence.exists(world.disk.paths.child(from, name)))
          refuse(`It deletes '${from}', which is not empty, without its content.`);
      sequence.add({ kind: 'delete', location: from });
    }
  }
  await flush();
  return sequence.parts;
}

function replacementsOf(edits: readonly PositionedEdit[], text: string): Parameters<Sequence['edit']>[1] {
  const lines = new Lines(text);
  const sorted = edits
    .map((edit) => {
      const start = lines.offsetAt(...edit.start);
      return {
        start,
        end: lines.offsetAt(...edit.end),
        text: withLineEnds(edit.text, lineEndNear(lines, start)),
        category: edit.category,
      };
    })
    .sort(inDocumentOrder);
  // Some servers name a place twice, once for each way to reach it.
  return sorted.filter(({ start, end, text: inserted }, index) => {
    const previous = sorted[index - 1];
    return start === end
      ? inserted !== ''
      : previous?.start !== start || previous.end !== end || previous.text !== inserted;
  });
}

/** The text that a snippet leaves if the user changes none of its placeholders. Throws for one that needs an editor. */
export function plainTextOf(snippet: string): string {
  const defaults = new Map<string, string>();
  const open: { tabStop: string; before: string }[] = [];
  let text = '';
  for (const [token, escaped, bare, braced, tabStop, choice, choices] of snippet.matchAll(
    /\\([$}\\])|\$(\d+)|\$\{(\d+)\}|\$\{(\d+):|\$\{(\d+)\|((?:\\.|[^\\|])*)\|\}|\$\{?\w|[^]/g,
  )) {
    if (tabStop !== undefined) {
      open.push({ tabStop, before: text });
      text = '';
    } else if (token === '}' && open.length > 0) {
      const { tabStop: own = '', before = '' } = open.pop() ?? {};
      defaults.set(own, text);
      text = before + text;
    } else if (choice !== undefined) {
      defaults.set(choice, /^(?:\\.|[^\\,])*/.exec(choices ?? '')?.[0].replace(/\\(.)/g, '$1') ?? '');
      text += defaults.get(choice);
    } else if (token.length > 1 && (escaped ?? bare ?? braced) === undefined) {
      refuse('It inserts a snippet with a variable or a transform, which only an editor can fill in.');
    } else {
      text += (bare ?? braced) === undefined ? (escaped ?? token) : (defaults.get(bare ?? braced ?? '') ?? '');
    }
  }
  return open.length === 0 ? text : refuse('It inserts a snippet with a placeholder that is not closed.');
}
