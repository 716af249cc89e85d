import type { Action, PageMessage } from '../../core/preview/messages';
import type { Item } from '../../core/preview/proposal';
import { makeWritable, readOnlyFiles } from '../changes/outcomes';
import { copyAsPatch, openAtLine, sidesOf } from './previewActions';
import type { PreviewSession } from './previewSession';

/** Does what the page of a preview asks for. */
export async function answerPage(session: PreviewSession, message: PageMessage): Promise<void> {
  const { page, proposal } = session;
  const { live } = session.recipe;
  // Until the page has been sent a new proposal, its clicks mean the one before.
  const isCurrent = page.current?.proposal === proposal;
  switch (message.type) {
    case 'ready':
      return session.applied ? session.applied.send() : (session.sendQuery(), page.sendAll());
    case 'query':
      return live && session.pending ? session.follow(live.take(message.query, message.version, proposal)) : undefined;
    case 'view':
    case 'rows':
      return page.handle(message);
    case 'tick':
      return isCurrent ? session.setTicks(page.ticksOf(message), message.on) : undefined;
    case 'open':
      return open(session, page.slicesOf(message)[0]?.item, message);
    case 'switch': {
      const own = session.idle ? session.recipe.switches?.[message.index] : undefined;
      return session.rework(own?.turn(message.on), own?.keepsTicks === true);
    }
    case 'action':
      return isCurrent || live ? act(session, message.action, isCurrent) : undefined;
    case 'painted':
  }
}

async function act(session: PreviewSession, action: Action, isCurrent: boolean): Promise<void> {
  const { proposal, changes, recipe, naming } = session;
  if (action === 'undo' || action === 'redo') return session.applied?.reverse(action);
  if (action === 'discard') return session.idle || !session.whole || !session.pending ? session.discard() : undefined;
  const { live } = recipe;
  if (
    live &&
    (action === 'searchAgain' || action === 'recompute' || (action === 'chooseScope' && (await live.chooseScope())))
  )
    return session.pending ? session.follow(live.again(session.proposal)) : undefined;
  if (!session.idle || !isCurrent) return;
  switch (action) {
    case 'apply':
      return void (await session.apply());
    case 'copyPatch':
      return session.working('Writing the patch…', () => copyAsPatch(changes, proposal));
    case 'diffAll': {
      const items = new Set(
        session.page.current?.slices.flatMap(({ item }) => (item && proposal.isNeeded(item) ? item : [])),
      );
      const sides = [...items].flatMap((item) => sidesOf(proposal, item, naming) ?? []);
      return session.documents.openAll(sides, proposal.refactoring.name);
    }
    case 'makeWritable': {
      const locked = [...proposal.troubled].filter(({ problem }) => problem?.kind === 'readOnly');
      await makeWritable(changes.disk, readOnlyFiles(locked.flatMap(({ problem }) => problem ?? [])));
      return session.suspect(locked);
    }
    case 'recompute':
      return session.rework(recipe.recompute?.(proposal), true);
    case 'chooseScope':
    case 'searchAgain':
  }
}

async function open(
  { proposal, page, changes, naming, documents }: PreviewSession,
  item: Item | undefined,
  { line, diff, selection }: PageMessage & { type: 'open' },
): Promise<void> {
  const sides = item && !page.current?.proposal.refactoring.matchesOnly ? sidesOf(proposal, item, naming) : undefined;
  if (
    !item ||
    ((!diff || !sides) && (await openAtLine(changes, item, line, selection, diff && selection !== undefined)))
  )
    return;
  if (sides) await documents.openDiff(sides, changes.disk.paths.name(item.location), line);
}
