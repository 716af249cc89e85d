import * as vscode from 'vscode';
import type { Change } from '../../api/changes';
import { toProblem } from '../../core/changes/problems';
import { ProblemError, type Part, type PartList, type Problem } from '../../core/changes/types';
import { usableLocation } from '../../core/folders/operations/fileOperations';
import { place } from '../../core/folders/operations/placement';
import { limits } from '../../core/limits';
import { ifMissing } from '../../core/storage/errors';
import { pacer } from '../../core/util/async';
import { isRefoldUri, locationOfUri, pathOf } from '../platform/uris';
import type { Found, Workspace } from '../folders/workspace';

const saveModes: unknown[] = [undefined, 'keep', 'save', 'leaveDirty'];

/** Flattens a change, and turns its URIs into locations. It comes from another program, so its shape is checked. */
export async function toParts(workspace: Workspace, change: Change): Promise<PartList & { problems: Problem[] }> {
  const locator = new Locator(workspace);
  const parts: Part[] = [];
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

async function toPart(change: Change, locator: Locator): Promise<Part> {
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
      const { uri, contents, name } = change as Change & { kind: 'create' };
      if (typeof contents !== 'string' && !ArrayBuffer.isView(contents))
        throw invalid('The contents of a new file must be a string or a Uint8Array.');
      return { kind: 'create', name, location: await locator.locate(uri), contents };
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

function invalid(message: string): ProblemError {
  return new ProblemError('invalid', message);
}

/** Finds the locations of URIs, also of Refold URIs that exist only once an earlier part has run. */
export class Locator {
  private readonly planned = new Map<string, string>();

  constructor(private readonly workspace: Workspace) {}

  /** @param source What is being moved or copied there. */
  async locate(uri: vscode.Uri, source?: vscode.Uri): Promise<string> {
    if (!(uri instanceof vscode.Uri)) throw invalid(`'${String(uri)}' is not a vscode.Uri.`);
    if (uri.scheme === 'untitled') return uri.toString();
    if (!isRefoldUri(uri))
      return locationOfUri(uri) ?? Promise.reject(invalid(`'${uri.toString(true)}' names no file.`));
    const location = this.planned.get(uri.toString()) ?? (await this.lookUp(uri, source));
    this.planned.set(uri.toString(), location);
    return location;
  }

  /** A change acts on files. Acting on the target of an entry would do to the disk what was meant for the definition. */
  async assertNoEntry(uri: vscode.Uri): Promise<Found | undefined> {
    const found = await this.find(uri);
    if (found?.entry)
      throw invalid(
        `'${found.path.join('/')}' is an entry, which a change does not move or delete. Use workspace.fs for the entry, or the real URI for its target.`,
      );
    return found;
  }

  async assertOnlyShownGoes(uri: vscode.Uri): Promise<void> {
    const found = await this.assertNoEntry(uri);
    if (found) await this.workspace.files.assertDeletable(found, true);
  }

  private async find(uri: vscode.Uri | undefined): Promise<Found | undefined> {
    return uri instanceof vscode.Uri && isRefoldUri(uri) ? this.workspace.get(uri).catch(ifMissing) : undefined;
  }

  private async lookUp(uri: vscode.Uri, source: vscode.Uri | undefined): Promise<string> {
    const { paths } = this.workspace.disk;
    const found = await this.find(uri);
    if (found) return usableLocation(found);
    const path = pathOf(uri);
    const name = path.at(-1) ?? '';
    if (path.length < 2 || paths.nameProblem(name)) return usableLocation(await this.workspace.get(uri));
    const parent = uri.with({ path: `/${path.slice(0, -1).join('/')}` });
    const folder = (await this.find(parent))?.folder;
    return folder
      ? place(paths, folder, name, 'file', await this.find(source)).location
      : paths.child(await this.locate(parent), name);
  }
}
