import { unedited } from '../changes/draft/content';
import { Draft, type EditedFile } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import type { World } from '../changes/editors';
import type { ChangeRecord } from '../changes/journal/recordFormat';
import type { DiskItem, Operation } from '../changes/operations';
import { locationOfPart, type Part } from '../changes/parts';
import { decodeFile } from '../changes/text/encodings';
import { Revision } from '../edits/revision';
import { stepOf } from '../edits/steps';
import { editsBetween } from '../edits/textDiff';
import type { Refactoring } from '../preview/proposal';
import { isExecutable } from '../storage/modes';
import { forEachPaced } from '../util/async';

/** A recorded change, to be looked at. A record has whole files, so the edits are those that a comparison finds. */
export async function pastRefactoring(world: World, { name, operations }: ChangeRecord): Promise<Refactoring> {
  const [parts, edited]: [PlannedPart[], EditedFile[]] = [[], []];
  const add = (part: Part, more?: Partial<PlannedPart>): PlannedPart => {
    const planned = {
      index: parts.length,
      part,
      needs: new Set<PlannedPart>(),
      location: locationOfPart(part),
      ...more,
    };
    parts.push(planned);
    return planned;
  };
  const addEdits = (location: string, before: string, after: string): void => {
    const [base, steps] = [Revision.of(before), [stepOf(editsBetween(before, after))]];
    const last = { planned: add({ kind: 'text', location, base, steps }), stepCount: 1, previous: undefined };
    const text = {
      ...unedited({ text: before, slices: before, document: undefined, file: undefined }),
      revision: base.after(steps),
      last,
    };
    const places = { origin: location, names: [location], placedBy: [], locationWith: () => location };
    edited.push({ text, ...places, asFound: undefined, madeBy: undefined, problem: undefined });
  };
  const addOperation = (operation: Operation): unknown => {
    if (operation.kind === 'move') return add(operation, { destination: operation.to });
    const { location } = operation;
    switch (operation.kind) {
      case 'edit':
        return addEdits(location, operation.before.text, operation.after.text);
      case 'mode':
        return add({ kind: 'mode', location, executable: isExecutable(operation.after) });
      case 'write': {
        const [before, after] = [operation.before, operation.after].map(
          (bytes) => decodeFile(bytes, world.editors.encodingFor(location))?.text,
        );
        if (before !== undefined && after !== undefined && before !== after) return addEdits(location, before, after);
        const items: DiskItem[] = [{ path: [], type: 'file', bytes: operation.before }];
        return add({ kind: 'write', location, bytes: operation.after }, { items });
      }
      default: {
        const more = { items: operation.items, folder: operation.items[0]?.type === 'folder' };
        return add(
          operation.kind === 'create' ? { kind: 'create', location, contents: '' } : { kind: 'delete', location },
          more,
        );
      }
    }
  };
  await forEachPaced(operations, addOperation, 1);
  return { name, draft: await Draft.open(world), byPath: true, past: { parts, edited } };
}
