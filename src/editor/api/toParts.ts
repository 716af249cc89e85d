import type { Change } from '../../api/changes';
import { invalid, toProblem, type Problem } from '../../core/changes/problems';
import { limits } from '../../core/limits';
import type { AuthoredPart } from '../../core/refactorings/authoredChange';
import { pacer } from '../../core/util/async';
import type { Locator } from '../folders/locator';

const saveModes: unknown[] = [undefined, 'keep', 'save', 'leaveDirty'];

/** Flattens a change, and turns its URIs into locations. It comes from another program, so its shape is checked. */
export async function toParts(
  locator: Locator,
  change: Change,
): Promise<{ name: string; parts: AuthoredPart[]; problems: Problem[] }> {
  const parts: AuthoredPart[] = [];
  const problems: Problem[] = [];
  const visit = async (each: Change, depth: number): Promise<void> => {
    if (pacer.due) await pacer.rest();
    try {
      if ((each as Change | null)?.kind !== 'composite') return void parts.push(await toPart(each, locator));
      if (depth > limits.editDepth)
        throw invalid(`The change is nested deeper than the limit of ${limits.editDepth} levels.`);
      const { children } = each as Change & { kind: 'composite' };
      if (!Array.isArray(children)) throw invalid('A composite change needs a list of children.');
      for (const child of children) await visit(child, depth + 1);
    } catch (error) {
      problems.push(toProblem(error));
    }
  };
  await visit(change, 1);
  const name: unknown = (change as Change | null)?.name;
  return { name: typeof name === 'string' && name ? name : 'Refactoring', parts, problems };
}

async function toPart(change: Change, locator: Locator): Promise<AuthoredPart> {
  switch ((change as Change | null)?.kind) {
    case 'text':
    case 'multiState': {
      const own = change as Change & { kind: 'text' | 'multiState' };
      const steps = own.kind === 'text' ? [{ edit: own.edit, groups: own.groups }] : own.steps;
      if (!Array.isArray(steps)) throw invalid('A multi-state change needs a list of steps.');
      if (!saveModes.includes(own.saveMode))
        throw invalid(`'${own.saveMode}' is no save mode. Use keep, save or leaveDirty.`);
      return {
        kind: 'text',
        name: own.name,
        location: await locator.locate(own.uri),
        steps,
        saveMode: own.saveMode,
        stamp: own.stamp,
      };
    }
    case 'create': {
      const { uri, contents, name, overwrite } = change as Change & { kind: 'create' };
      if (typeof contents !== 'string' && !ArrayBuffer.isView(contents))
        throw invalid('The contents of a new file must be a string or a Uint8Array.');
      return { kind: 'create', name, location: await locator.locate(uri), contents, overwrite: overwrite === true };
    }
    case 'delete': {
      const { uri, name } = change as Change & { kind: 'delete' };
      await locator.assertOnlyShownGoes(uri);
      return { kind: 'delete', name, location: await locator.locate(uri) };
    }
    case 'move':
    case 'copy': {
      const { kind, from, to, name } = change as Change & { kind: 'move' | 'copy' };
      if (kind === 'move') await locator.assertNoEntry(from);
      return { kind, name, from: await locator.locate(from), to: await locator.locate(to, from) };
    }
    default:
      throw invalid(
        `'${String((change as Change | null)?.kind)}' is no kind of change. Use text, multiState, create, delete, move, copy or composite.`,
      );
  }
}
