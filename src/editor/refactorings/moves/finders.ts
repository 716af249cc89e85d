import * as vscode from 'vscode';
import type { FileReference, ReferenceFinder, References } from '../../../api/references';
import type { DraftText } from '../../../core/changes/draft/draft';
import { Lines } from '../../../core/edits/lines';
import { entrySites } from '../../../core/references/entries';
import type { HostFinder } from '../../../core/references/search';
import type { Site } from '../../../core/references/sites';
import { messageOf, refuse } from '../../../core/storage/errors';
import { mapBounded } from '../../../core/util/async';
import { getOrCreate } from '../../../core/util/collections';
import type { Workspace } from '../../folders/workspace';
import { locationOfUri, uriOfLocation } from '../../platform/uris';

/** The finders that run on the extension host: that of the folders files, and those of other extensions. */
export class Finders implements References {
  private readonly registered = new Set<{ finder: ReferenceFinder }>();

  constructor(private readonly workspace: Workspace) {}

  get all(): HostFinder[] {
    return [this.ofEntries, ...[...this.registered].map(({ finder }) => this.adapted(finder))];
  }

  get extensions(): Set<string> {
    return new Set([...this.registered].flatMap(({ finder }) => finder.extensions.map((each) => each.toLowerCase())));
  }

  registerFinder(finder: ReferenceFinder): vscode.Disposable {
    const { extensions } = (finder as Partial<ReferenceFinder> | undefined) ?? {};
    if (
      !Array.isArray(extensions) ||
      !extensions.every((each) => /^\.\S+$/.test(String(each))) ||
      typeof finder.findReferences !== 'function'
    )
      refuse("A finder needs `extensions`, such as ['.java'], and a function `findReferences`.");
    const registration = { finder };
    this.registered.add(registration);
    return new vscode.Disposable(() => this.registered.delete(registration));
  }

  private readonly ofEntries: HostFinder = async (draft) => {
    const found = await mapBounded(this.workspace.projects, async ({ store, tree }) => {
      const text = tree.entries.length > 0 ? await draft.read(store.location).catch(() => undefined) : undefined;
      return text ? [{ text, sites: await entrySites(draft, text, tree.entries) }] : [];
    });
    return found.flat();
  };

  private adapted(finder: ReferenceFinder): HostFinder {
    const { documents } = this.workspace.changes.editors;
    const paths = this.workspace.disk.paths.exact;
    const failed = (cause: string): never =>
      refuse(
        `The finder of references for ${finder.extensions.join(', ')} failed: ${cause} Try again, or tell its extension's author.`,
      );
    return async (draft, moves, signal) => {
      const cancel = new vscode.CancellationTokenSource();
      const cancelled = new Promise<FileReference[]>((resolve) =>
        signal?.addEventListener('abort', () => (cancel.cancel(), resolve([]))),
      );
      const asked = async (): Promise<readonly FileReference[]> =>
        finder.findReferences(
          moves.map(({ from, to }) => ({ from: documents.uriOf(from), to: documents.uriOf(to) })),
          cancel.token,
        );
      const references = await Promise.race([asked(), cancelled]).catch((error: unknown) => failed(messageOf(error)));
      // The finder knows files as the window spells them, and the moves are between real locations.
      const spelt = moves.map(({ from }) => [documents.spellingOf(from), from] as const);
      const realOf = (location: string): string => {
        const [own, real] = spelt.find(([each, real]) => each !== real && paths.contains(each, location)) ?? ['', ''];
        return paths.key(real + location.slice(own.length));
      };
      const files = new Map<object, { text: DraftText; lines: Lines; sites: Site[] }>();
      for (const reference of references) {
        const { uri, range, doubt } = reference;
        const text = await draft.read(locationOfUri(uri) ?? failed(`'${uri.toString(true)}' is no file.`));
        const { lines, sites } = getOrCreate(files, text.identity, () => ({
          text,
          lines: new Lines(text.revision.text),
          sites: [],
        }));
        const offsetOf = ({ line, character }: vscode.Position): number => lines.startOf(line) + character;
        const span = [offsetOf(range.start), offsetOf(range.end)] as const;
        if (lines.text.slice(...span) !== reference.text)
          failed(`Line ${range.start.line + 1} of '${text.location}' does not hold '${reference.text}' there.`);
        sites.push({
          spans: [span],
          standing: doubt === undefined ? 'sure' : 'doubtful',
          reason: doubt,
          spell: (places) =>
            String(
              reference.spell((file) => {
                const origin = realOf(locationOfUri(file) ?? file.toString());
                const place = places.placeOf(origin);
                return place === origin ? file : uriOfLocation(documents.spellingOf(place));
              }),
            ),
        });
      }
      return [...files.values()];
    };
  }
}
