import * as vscode from 'vscode';
import type { Preview } from '../../api/changes';
import { readSnapshot } from '../../core/changes/text/snapshot';
import type { Item } from '../../core/preview/proposal';
import { refuse } from '../../core/storage/errors';
import { canonicalLocation } from '../../core/storage/identity';
import { toOutcome } from '../changes/outcomes';
import type { Workspace } from '../folders/workspace';
import { locationOfUri, uriOfLocation } from '../platform/uris';
import { sidesOf } from './previewActions';
import type { PreviewSession } from './previewSession';

/** A session as the API gives it. */
export function createPreviewHandle(workspace: Workspace, session: PreviewSession): Preview {
  const { paths } = workspace.disk;
  const namesOf = (item: Item): string[] => {
    if (item.kind === 'part') return 'to' in item.part ? [item.location, item.part.to] : [item.location];
    return [item.origin ?? item.location, item.location];
  };
  /** The names that the change's author used count too, links and all. */
  const itemsAt = (file: vscode.Uri, location = locationOfUri(file) ?? file.toString()): Item[] => {
    const { items, proposed } = session.proposal;
    const spelt = (item: Item): string[] =>
      item.kind === 'text'
        ? item.sources.flatMap(({ part }) => (proposed.parts[part] as { location: string }).location)
        : [];
    const found = items.filter((item) =>
      [...namesOf(item), ...spelt(item)].some((each) => paths.equal(each, location)),
    );
    return found.length > 0 ? found : refuse(`'${file.toString(true)}' is not in this preview. Use one of its files.`);
  };

  return {
    get files() {
      return [...new Set(session.proposal.items.flatMap(namesOf))].map(uriOfLocation);
    },
    setEnabled(file, enabled, group) {
      const items = itemsAt(file);
      if (group === undefined)
        return session.setTicks(
          items.flatMap(({ ticks }) => ticks),
          enabled,
        );
      const tick = items.flatMap((item) => (item.kind === 'text' ? item.ticksByIndex() : []))[group];
      session.setTicks([tick ?? refuse(`'${file.toString(true)}' has no group ${group}.`)], enabled);
    },
    async textAfter(file) {
      const { proposal, naming } = session;
      const named = (await workspace.locationOf(file)) ?? file.toString();
      const items = itemsAt(
        file,
        proposal.items.some((item) => namesOf(item).includes(named))
          ? named
          : await canonicalLocation(workspace.disk, named).catch(() => named),
      );
      const withText =
        items.find(({ kind }) => kind === 'text') ?? items.findLast((item) => sidesOf(proposal, item, naming));
      if (withText) return sidesOf(proposal, withText, naming)?.after() ?? '';
      // It is only moved or copied: follow that back to the file that has its text now.
      const origin = proposal.items.reduceRight(
        (location, item) =>
          item.kind === 'part' && 'to' in item.part && item.part.to === location ? item.part.from : location,
        named,
      );
      return (await readSnapshot(workspace.changes, origin)).text;
    },
    apply: async () => toOutcome(await session.apply()),
    discard: () => session.discard(),
  };
}
