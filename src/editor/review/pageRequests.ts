import type { Action, PageMessage } from '../../core/preview/messages';
import type { Item } from '../../core/preview/proposal';
import { makeWritable, readOnlyFiles } from '../changes/outcomes';
import { copyAsPatch, openAtLine, sidesOf } from './previewActions';
import type { PreviewSession } from './previewSession';

/** Does what the page of a preview asks for. */
export async function answerPage(session: PreviewSession, message: PageMessage): Promise<void> {
  const { page, proposal } = session;
  // Until the page has been sent a new proposal, its clicks mean the one before.
  const isCurrent = page.current?.proposal === proposal;
  switch (message.type) {
    case 'ready':
      return session.applied ? session.applied.send() : page.sendAll();
    case 'view':
    case 'rows':
      return page.handle(message);
    case 'tick':
      return isCurrent ? session.setTicks(page.ticksOf(message), message.on) : undefined;
    case 'open':
      return open(session, page.slicesOf(message)[0]?.item, message.line, message.diff);
    case 'switch': {
      const own = session.idle ? session.recipe.switches?.[message.index] : undefined;
      return session.rework(own?.turn(message.on), own?.keepsTicks === true);
    }
    case 'action':
      return isCurrent ? act(session, message.action) : undefined;
    case 'painted':
  }
}

async function act(session: PreviewSession, action: Action): Promise<void> {
  const { proposal, changes, recipe, naming } = session;
  if (action === 'undo' || action === 'redo') return session.applied?.reverse(action);
  if (action === 'discard') return session.idle || !session.whole || !session.pending ? session.discard() : undefined;
  if (!session.idle) return;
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
    case 'addStep':
      return session.rework(
        await session.working('Waiting for the step…', async () => recipe.addStep?.(proposal)),
        false,
      );
  }
}

async function open(
  { proposal, changes, naming, documents }: PreviewSession,
  item: Item | undefined,
  line: number,
  diff: boolean,
): Promise<void> {
  const sides = item && sidesOf(proposal, item, naming);
  if (!item || ((!diff || !sides) && (await openAtLine(changes, item, line)))) return;
  if (sides) await documents.openDiff(sides, changes.disk.paths.name(item.location), line);
}
