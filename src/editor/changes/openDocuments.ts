import * as vscode from 'vscode';
import { ProblemError } from '../../core/changes/parts';
import type { Disk } from '../../core/storage/disk';
import { canonicalLocation } from '../../core/storage/identity';
import { mapBounded } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { locationOfUri, uriOfLocation } from '../platform/uris';

/** The open documents by the real file that each shows, whichever link it was opened through. */
export class OpenDocuments {
  private readonly resolved = new WeakMap<vscode.TextDocument, string>();
  private byLocation = new Map<string, vscode.TextDocument[]>();

  /** The workspace folders that are opened through a link. */
  private linkedFolders: { real: string; spelt: string }[] = [];

  constructor(private readonly disk: Disk) {}

  async catchUp(): Promise<void> {
    const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(
      ({ uri }) => (uri.scheme === 'file' && locationOfUri(uri)) || [],
    );
    const resolvedFolders = await mapBounded(folders, async (spelt) => ({
      spelt,
      real: await canonicalLocation(this.disk, spelt),
    }));
    this.linkedFolders = resolvedFolders.filter(({ real, spelt }) => real !== spelt);
    const documents = vscode.workspace.textDocuments;
    await mapBounded(
      documents.filter((document) => !this.resolved.has(document)),
      async (document) => {
        const location = document.uri.scheme === 'untitled' ? document.uri.toString() : locationOfUri(document.uri);
        if (location !== undefined)
          this.resolved.set(
            document,
            document.uri.scheme === 'file' ? await canonicalLocation(this.disk, location) : location,
          );
      },
    );
    this.byLocation = new Map();
    for (const document of documents) {
      const location = this.resolved.get(document);
      if (location !== undefined) getOrCreate(this.byLocation, this.disk.paths.key(location), () => []).push(document);
    }
  }

  /** A location as the window spells it, which is what its editors are open on. */
  spellingOf(location: string): string {
    const { paths } = this.disk;
    const folder = this.linkedFolders.find(({ real }) => paths.contains(real, location));
    return folder ? paths.resolve(folder.spelt, ...(paths.below(folder.real, location) ?? [])) : location;
  }

  uriOf(location: string): vscode.Uri {
    return uriOfLocation(this.spellingOf(location));
  }

  locationOf(document: vscode.TextDocument): string | undefined {
    return this.resolved.get(document);
  }

  allAt(location: string): vscode.TextDocument[] {
    return this.byLocation.get(this.disk.paths.key(location))?.filter(({ isClosed }) => !isClosed) ?? [];
  }

  /** The one with unsaved edits, if there is one. */
  at(location: string): vscode.TextDocument | undefined {
    const all = this.allAt(location);
    const dirty = all.filter(({ isDirty }) => isDirty);
    if (dirty.length < 2) return dirty[0] ?? all[0];
    throw new ProblemError(
      'unsaved',
      `'${location}' has unsaved edits in two editors, under different names. Save or revert one.`,
      location,
    );
  }

  /** Those at or below any of the locations. */
  within(locations: readonly string[]): vscode.TextDocument[] {
    const { paths } = this.disk;
    const keys = new Set(locations.map((location) => paths.key(location)));
    const inside = (key: string): boolean =>
      keys.has(key) || (paths.isAbsolute(key) && paths.ancestors(key).some((folder) => keys.has(folder)));
    return [...this.byLocation.keys()].filter(inside).flatMap((key) => this.allAt(key));
  }
}
