import * as vscode from 'vscode';
import type { Preview } from '../../api/changes';
import { Draft } from '../../core/changes/draft/draft';
import { realFileAt } from '../../core/changes/editors';
import { locationOfPart } from '../../core/changes/parts';
import type { Item, Proposal } from '../../core/preview/proposal';
import type { TextItem } from '../../core/preview/textItem';
import { refuse } from '../../core/storage/errors';
import { onlyName } from '../../core/storage/identity';
import { getOrCreate, joined, present } from '../../core/util/collections';
import { toOutcome } from '../changes/outcomes';
import type { Workspace } from '../folders/workspace';
import { locationOfUri, uriOfLocation } from '../platform/uris';
import type { PreviewSession } from './previewSession';

/** A session as the API gives it. */
export function createPreviewHandle(workspace: Workspace, session: PreviewSession): Preview {
  const paths = workspace.disk.paths.exact;
  const { documents } = workspace.changes.editors;
  const indexes = new WeakMap<Proposal, Map<string, Set<Item>>>();
  /** By every name that the change's author used or the draft met, links and all. */
  const indexOf = (proposal: Proposal): Map<string, Set<Item>> => {
    const index = indexes.get(proposal) ?? new Map<string, Set<Item>>();
    for (const item of indexes.has(proposal) ? [] : proposal.items) {
      for (const name of allNamesOf(item).flatMap((each) => [each, documents.spellingOf(each)]))
        getOrCreate(index, paths.key(name), () => new Set()).add(item);
    }
    indexes.set(proposal, index);
    return index;
  };
  const itemsAt = (file: vscode.Uri, ...others: string[]): Item[] => {
    const { proposal } = session;
    const name = locationOfUri(file) ?? file.toString();
    const names = [name, proposal.refactoring.draft.locationNamed(name) ?? name, ...others];
    const found = names.map((each) => indexOf(proposal).get(paths.key(each))).find(Boolean);
    return found ? [...found] : refuse(`'${file.toString(true)}' is not in this preview. Use one of its files.`);
  };
  const editAt = (file: vscode.Uri, group: number): { item: TextItem; tick: number } => {
    const items = itemsAt(file).filter((item) => item.kind === 'text');
    const tick =
      joined(items, (item) => item.ticksByIndex())[group] ?? refuse(`'${file.toString(true)}' has no group ${group}.`);
    return { item: present(items.find((item) => session.proposal.owns(item, tick))), tick };
  };

  return {
    get files() {
      const { proposal } = session;
      return [...new Set(proposal.items.filter((item) => proposal.isNeeded(item)).flatMap(realNamesOf))].map(
        uriOfLocation,
      );
    },
    setEnabled(file, enabled, group) {
      const items = itemsAt(file);
      // The references in a file that moves follow the moves by themselves.
      const leaders = items.filter((item) => !session.proposal.isFollower(item));
      if (group === undefined)
        return session.setTicks(
          joined(leaders.length > 0 ? leaders : items, ({ ticks }) => ticks),
          enabled,
        );
      session.setTicks([editAt(file, group).tick], enabled);
    },
    kinds: async () =>
      (await session.proposal.kinds()).map(({ before, after, ticks }) => ({ before, after, count: ticks.length })),
    setKindEnabled(index, enabled) {
      const kind =
        session.proposal.kindsNow()[index] ?? refuse(`There is no kind ${index}. Use an index into kinds().`);
      session.setTicks(kind.ticks, enabled);
    },
    async reword(file, group, text) {
      await session.settled;
      if (typeof text !== 'string') refuse('reword takes a file, the index of a group, and the new text.');
      const { item, tick } = editAt(file, group);
      session.reword(item, tick, text);
    },
    async textAfter(file) {
      const { proposal } = session;
      const named =
        proposal.refactoring.draft.locationNamed(file.toString()) ??
        (await workspace.locationOf(file)) ??
        file.toString();
      const items = itemsAt(
        file,
        named,
        (await realFileAt(workspace.disk, named).catch(() => onlyName(named))).location,
      );
      return textAfter(proposal, items, named);
    },
    apply: async () => toOutcome(await session.apply()),
    discard() {
      // It is a program's doing, so the user is not offered to take it back.
      session.hasDecisions = false;
      session.close();
    },
  };
}

function realNamesOf(item: Item): string[] {
  const others = item.kind === 'text' ? [item.file.origin, item.location] : [item.location, item.planned.destination];
  return others.filter((name) => name !== undefined);
}

function allNamesOf(item: Item): string[] {
  const parts = item.kind === 'text' ? item.sources.map(({ planned }) => planned) : [item.planned];
  const spelt = parts.flatMap(({ part, location }) => [
    location,
    locationOfPart(part),
    ...('to' in part ? [part.to] : []),
  ]);
  const own = item.kind === 'text' ? [...item.file.names, item.file.locationWith(() => true)] : [];
  return [...realNamesOf(item), ...own, ...spelt];
}

/** What Apply leaves at a location; for a file that it moves away, where that goes; and for one that is not left, nothing. */
async function textAfter(proposal: Proposal, items: readonly Item[], location: string): Promise<string> {
  const { world } = proposal.refactoring.draft;
  const edited = items.filter((item) => item.kind === 'text');
  const [first] = edited;
  if (first && items.length === 1 && first.file.placedBy.length === 0) return first.textAfter;
  const draft = await Draft.open(world);
  await draft.addAll((await proposal.ticked(({ kind }) => kind === 'part')).parts);
  const end = await draft.followMoves(location);
  if (!(await draft.exists(end))) return edited.find(({ activeCount }) => activeCount > 0)?.textAfter ?? '';
  const { identity, revision } = await draft.read(end);
  for (const item of proposal.items) {
    if (item.kind !== 'text' || item.activeCount === 0) continue;
    if ((await draft.identityOf(item.location)) === identity) return item.textAfter;
  }
  return revision.text;
}
