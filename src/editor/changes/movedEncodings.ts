import * as vscode from 'vscode';
import type { World } from '../../core/changes/editors';
import type { MoveOperation } from '../../core/changes/operations';
import { snapshotOf } from '../../core/changes/text/snapshot';
import type { OpenDocuments } from './openDocuments';
import { openInEncoding } from './reloading';

/**
 * VS Code keeps an encoding with a document's name, and a document outlives its file. So a file that is moved would be
 * read in the encoding of the one that had its new name before. This gives each file its own.
 */
export async function withEncodingsFollowing(
  world: World,
  documents: OpenDocuments,
  { from, to }: Pick<MoveOperation, 'from' | 'to'>,
  move: () => Promise<void>,
): Promise<void> {
  const { disk, editors } = world;
  const paths = disk.paths.exact;
  const unusualIn = (folder: string): { document: vscode.TextDocument; location: string; names: readonly string[] }[] =>
    vscode.workspace.textDocuments.flatMap((document) => {
      const location = documents.shownBy(document.uri)?.file.location;
      const names = location === undefined ? undefined : paths.below(folder, location);
      return location && names && document.encoding !== editors.encodingFor(location)
        ? { document, location, names }
        : [];
    });
  if (unusualIn(from).length + unusualIn(to).length === 0) return move();

  await documents.catchUp();
  const wanted = new Map<string, string | undefined>(unusualIn(to).map(({ location }) => [location, undefined]));
  for (const { document, names } of unusualIn(from))
    if (!documents.shownBy(document.uri)?.gone) wanted.set(paths.resolve(to, ...names), document.encoding);
  await move();
  await documents.catchUp();
  for (const [location, carried] of wanted) {
    // What is missing or binary has no encoding.
    const encoding = carried ?? (await encodingWhenClosed(world, location).catch(() => undefined));
    if (encoding === undefined) continue;
    const open = vscode.workspace.textDocuments.filter(({ uri }) => documents.shownBy(uri)?.file.location === location);
    const behind = open.filter((document) => !document.isDirty && document.encoding !== encoding).map(({ uri }) => uri);
    for (const uri of open.length > 0 ? behind : [documents.uriOf(location)]) await openInEncoding(disk, uri, encoding);
  }
  await documents.catchUp();
}

async function encodingWhenClosed(world: World, location: string): Promise<string | undefined> {
  return (await snapshotOf(world, location, await world.disk.readFile(location), undefined)).file?.encoding;
}
