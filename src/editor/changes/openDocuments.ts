import * as vscode from 'vscode';
import { isUntitled, type UnsavedEditor } from '../../core/changes/editors';
import { ProblemError } from '../../core/changes/problems';
import type { Disk } from '../../core/storage/disk';
import { foreignRootOf } from '../../core/storage/foreignLocation';
import { onlyName, RealFiles, type RealFile } from '../../core/storage/identity';
import { mapBounded, Queue } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { allTabs, urisOfTab } from '../platform/tabs';
import { isRefoldUri, locationOfUri, uriOfLocation } from '../platform/uris';

/** The real file behind an open URI. */
export type Shown = Pick<UnsavedEditor, 'file' | 'way' | 'gone'>;

/** The open documents and tabs by the real file that each shows, whichever name it was opened by. */
export class OpenDocuments {
  /** Looks up a Refold URI. An editor stays on one only if it gained unsaved edits before it could be turned to the real file. */
  locate: (uri: vscode.Uri) => Promise<string | undefined> = () => Promise.resolve(undefined);
  private byUri = new Map<string, Shown>();
  private byKey = new Map<string, vscode.TextDocument[]>();
  /** The workspace folders that are opened through a link. */
  private linkedFolders: { real: string; spelt: string }[] = [];
  private readonly queue = new Queue();
  private waiting: Promise<void> | undefined;

  constructor(private readonly disk: Disk) {}

  /** Asks the disk anew each time, since a link may have come to lead elsewhere. Calls that wait share one round. */
  catchUp(): Promise<void> {
    return (this.waiting ??= this.queue.run(() => {
      this.waiting = undefined;
      return this.resolveAll();
    }));
  }

  /** A location as the window spells it, which is what its editors are open on. */
  spellingOf(location: string): string {
    const paths = this.disk.paths.exact;
    for (const { real, spelt } of this.linkedFolders) {
      const names = paths.below(real, location);
      if (names) return paths.resolve(spelt, ...names);
    }
    return location;
  }

  uriOf(location: string): vscode.Uri {
    return uriOfLocation(this.spellingOf(location));
  }

  shownBy(uri: vscode.Uri): Shown | undefined {
    return this.byUri.get(uri.toString());
  }

  allOf({ key }: RealFile): vscode.TextDocument[] {
    return this.byKey.get(key)?.filter(({ isClosed }) => !isClosed) ?? [];
  }

  /** The one with unsaved edits, if there is one. */
  of(file: RealFile): vscode.TextDocument | undefined {
    const all = this.allOf(file);
    const dirty = all.filter(({ isDirty }) => isDirty);
    if (dirty.length < 2) return dirty[0] ?? all[0];
    const message = `'${file.location}' has unsaved edits in two editors, under different names. Save or revert one.`;
    throw new ProblemError('unsaved', message, file.location);
  }

  unsaved(): (UnsavedEditor & { readonly uri: vscode.Uri })[] {
    return unsavedUris().flatMap(({ uri, document }) => {
      const shown = this.shownBy(uri);
      // Saving a Refold URI is a change of its own, which could not run inside another.
      return shown ? { ...shown, uri, text: document && !isRefoldUri(uri) ? () => document.getText() : undefined } : [];
    });
  }

  /** Gives a test for whether a URI is reached through any of these real locations. */
  async through(locations: readonly string[]): Promise<(uri: vscode.Uri) => boolean> {
    const files = new RealFiles(this.disk);
    const places = new Set(
      this.byUri.size > 0 ? await mapBounded(locations, (location) => files.placeOf(location)) : [],
    );
    return (uri) => [...(this.shownBy(uri)?.way ?? [])].some((place) => places.has(place));
  }

  private async resolveAll(): Promise<void> {
    const files = new RealFiles(this.disk);
    const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(
      ({ uri }) => (uri.scheme === 'file' && locationOfUri(uri)) || [],
    );
    const resolved = await mapBounded(folders, async (spelt) => ({
      spelt,
      real: (await this.resolve(files, spelt)).file.location,
    }));
    this.linkedFolders = resolved.filter(({ real, spelt }) => !this.disk.paths.exact.equal(real, spelt));

    const documents = vscode.workspace.textDocuments;
    const unsaved = unsavedUris().map(({ uri }) => uri);
    const others = [...documents, ...vscode.workspace.notebookDocuments]
      .map(({ uri }) => uri)
      .concat(allTabs().flatMap(urisOfTab));
    const byUri = new Map<string, Shown>();
    await mapBounded([...unsaved, ...others.filter((uri) => !isRefoldUri(uri))], async (uri) => {
      const location =
        uri.scheme === 'untitled' ? uri.toString() : isRefoldUri(uri) ? await this.locate(uri) : locationOfUri(uri);
      if (location !== undefined) byUri.set(uri.toString(), await this.resolve(files, location));
    });
    this.byUri = byUri;
    this.byKey = new Map();
    for (const document of documents) {
      const shown = isRefoldUri(document.uri) ? undefined : this.shownBy(document.uri);
      if (shown) getOrCreate(this.byKey, shown.file.key, () => []).push(document);
    }
  }

  /** Other file systems have no links that Refold could follow, so they are not asked. */
  private async resolve(files: RealFiles, location: string): Promise<Shown> {
    const { paths } = this.disk;
    const local = !isUntitled(location) && foreignRootOf(location) === undefined;
    const file = local ? await files.of(location).catch(() => undefined) : undefined;
    if (file) return { file, way: new Set(file.way.map(({ place }) => place)), gone: !file.stat };
    return {
      file: onlyName(location),
      way: new Set([location, ...(isUntitled(location) ? [] : paths.ancestors(location))]),
      gone: false,
    };
  }
}

/** `document` is undefined for a notebook, a custom editor that keeps none, and a file too large for extensions. */
function unsavedUris(): { uri: vscode.Uri; document?: vscode.TextDocument }[] {
  const documents = vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty);
  const withText = new Set(documents.map(({ uri }) => uri.toString()));
  const known = new Set(vscode.workspace.textDocuments.map(({ uri }) => uri.toString()));
  const notebooks = vscode.workspace.notebookDocuments.filter(({ isDirty }) => isDirty).map(({ uri }) => uri);
  const inTabs = allTabs()
    .filter(({ isDirty }) => isDirty)
    .flatMap((tab) => {
      const { input } = tab;
      if (input instanceof vscode.TabInputNotebook) return input.uri;
      if (input instanceof vscode.TabInputCustom) return withText.has(input.uri.toString()) ? [] : input.uri;
      return urisOfTab(tab).filter((uri) => !known.has(uri.toString()));
    });
  const others = new Map([...notebooks, ...inTabs].map((uri) => [uri.toString(), { uri }]));
  return [...documents.map((document) => ({ uri: document.uri, document })), ...others.values()];
}
