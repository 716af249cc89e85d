import * as vscode from 'vscode';
import type { Action, PageMessage } from '../../core/preview/messages';
import type { Item } from '../../core/preview/proposal';
import { makeWritable, readOnlyFiles } from '../changes/outcomes';
import { copyAsPatch, tickedEffects } from './copyPatch';
import { openAt, sidesOf } from './previewActions';
import type { PreviewSession } from './previewSession';

/** Does what the page of a preview asks for. */
export async function answerPage(session: PreviewSession, message: PageMessage): Promise<void> {
  const { page, proposal } = session;
  const { live } = session.recipe;
  // Until the page has been sent a new proposal, its clicks mean the one before.
  const isCurrent = page.current?.proposal === proposal;
  switch (message.type) {
    case 'ready':
      return session.applied ? session.applied.send(true) : (session.sendQuery(), page.sendAll());
    case 'query':
      return live && session.pending ? session.follow(live.take(message.query, message.version, proposal)) : undefined;
    case 'view':
    case 'rows':
    case 'form':
    case 'theme':
    case 'colours':
    case 'openGap':
    case 'kinds':
    case 'openKind':
    case 'painted':
      return page.handle(message);
    case 'tick':
      return isCurrent ? session.setTicks(page.ticksOf(message), message.on) : undefined;
    case 'tickSections':
      if (isCurrent) session.setTicks(page.ticksOf(message), message.on);
      return page.confirm(message);
    case 'tickKind':
      if (isCurrent) session.setTicks(page.kinds.at(message)?.ticks ?? [], message.on);
      // The page has drawn the tick at once, and must hear if it was not taken.
      return page.handle({ type: 'kinds', index: page.kinds.position });
    case 'reword': {
      const item = isCurrent ? page.slicesOf(message)[0]?.item : undefined;
      const isOwn = item?.kind === 'text' && proposal.owns(item, message.tick);
      return isOwn ? session.reword(item, message.tick, message.reset ? undefined : message.text) : undefined;
    }
    case 'open':
      return open(session, page.slicesOf(message)[0]?.item, message);
    case 'openLine':
    case 'openError':
      return session.applied?.open(message);
    case 'switch': {
      const own = session.idle ? session.recipe.switches?.[message.index] : undefined;
      return session.rework(own?.turn(message.on), own?.keepsTicks === true);
    }
    case 'action':
      return act(session, message.action, isCurrent && session.idle);
  }
}

/** @param isReady Whether the page shows the whole change, and nothing else is under way. */
async function act(session: PreviewSession, action: Action, isReady: boolean): Promise<void> {
  const { proposal, changes, recipe, naming } = session;
  const { live, past } = recipe;
  const searchAgain = (): Promise<void> | undefined =>
    live && session.pending ? session.follow(live.again(session.proposal)) : undefined;
  switch (action) {
    case 'undo':
    case 'redo':
      return (session.applied?.change ?? past?.change)?.reverse(action);
    case 'discard':
      return session.idle || !session.whole || !session.pending ? session.close() : undefined;
    case 'chooseScope':
      return (await live?.chooseScope()) ? searchAgain() : undefined;
    case 'searchAgain':
      return searchAgain();
    case 'recompute':
      return live || !isReady ? searchAgain() : session.rework(recipe.recompute?.(), true);
    case 'apply':
      return isReady ? void (await session.apply()) : undefined;
    case 'applyTooEarly':
      return void vscode.window.setStatusBarMessage('Nothing was applied: the search is still running.', 5000);
    case 'copyPatch': {
      const copy = async (): Promise<void> =>
        copyAsPatch(changes, await (past?.effects() ?? tickedEffects(changes, proposal)));
      return isReady ? session.working('Writing the patch…', copy) : undefined;
    }
    case 'diffAll': {
      const items = new Set(
        session.page.current?.slices.flatMap(({ item }) => (item && proposal.isNeeded(item) ? item : [])),
      );
      const sides = [...items].flatMap((item) => sidesOf(proposal, item, naming) ?? []);
      return isReady ? session.documents.openAll(sides, proposal.refactoring.name) : undefined;
    }
    case 'makeWritable': {
      const locked = [...proposal.troubled].filter(({ problem }) => isReady && problem?.kind === 'readOnly');
      await makeWritable(changes.disk, readOnlyFiles(locked.flatMap(({ problem }) => problem ?? [])));
      return session.suspect(locked);
    }
  }
}

async function open(
  { proposal, page, panel, changes, naming, documents }: PreviewSession,
  item: Item | undefined,
  { line, diff, selection }: PageMessage & { type: 'open' },
): Promise<void> {
  if (!item) return;
  const sides = page.current?.proposal.refactoring.matchesOnly ? undefined : sidesOf(proposal, item, naming);
  const location = item.kind === 'text' ? item.file.origin : item.location;
  const [[column, lines, endColumn], first] = [selection ?? [0, 0, 0], Math.max(line - 1, 0)];
  const target = {
    folder: item.kind === 'part' && item.planned.folder,
    selection: new vscode.Range(first, column, first + lines, endColumn),
    preserveFocus: diff && selection !== undefined,
  };
  if ((!diff || !sides) && location !== undefined && (await openAt(changes, panel, { ...target, location }))) return;
  if (sides) await documents.openDiff(sides, changes.disk.paths.name(item.location), line);
}
