import * as vscode from 'vscode';
import type { Draft } from '../../core/changes/draft/draft';
import { invalid } from '../../core/changes/problems';
import { usableLocation } from '../../core/folders/operations/fileOperations';
import { place } from '../../core/folders/operations/placement';
import { ifMissing } from '../../core/storage/errors';
import { isRefoldUri, locationOfUri, nameOf, pathOf } from '../platform/uris';
import type { Found, Workspace } from './workspace';

/** Finds the locations of URIs. */
export class Locator {
  /** @param draft With one, a Refold URI may also name what an earlier part makes. */
  constructor(
    private readonly workspace: Workspace,
    private readonly draft?: Draft,
  ) {}

  /** @param source What is being moved or copied there. */
  async locate(uri: vscode.Uri, source?: vscode.Uri): Promise<string> {
    if (!(uri instanceof vscode.Uri)) throw invalid(`'${String(uri)}' is not a vscode.Uri.`);
    if (uri.scheme === 'untitled') return uri.toString();
    if (!isRefoldUri(uri))
      return locationOfUri(uri) ?? Promise.reject(invalid(`'${uri.toString(true)}' names no file.`));
    const lookUp = (): Promise<string> => this.lookUp(uri, source);
    return this.draft ? this.draft.locate(uri.toString(), lookUp) : lookUp();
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
    const name = nameOf(uri);
    if (path.length < 2 || paths.nameProblem(name)) return usableLocation(await this.workspace.get(uri));
    const parent = uri.with({ path: `/${path.slice(0, -1).join('/')}` });
    const folder = (await this.find(parent))?.folder;
    return folder
      ? place(paths, folder, name, 'file', await this.find(source)).location
      : paths.child(await this.locate(parent), name);
  }
}
