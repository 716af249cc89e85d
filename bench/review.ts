import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { present } from '../src/core/util/collections';
import { askDriver, type Gesture } from './driverProtocol';
import { changeOf } from './edits';
import { inTurn, median, row, sample, stall, within, type Sample } from './measure';
import { untilRows } from './preview';
import { sourceFiles } from './trees';

const fileCount = 5000;
const gestures = {
  tick: 'One tick',
  scroll: 'A scroll by one screen',
  jump: 'A jump to the middle',
  kindTick: "A kind's tick, of all the edits",
};

/** 50,000 edits in 5,000 files, as code and as plain text. */
export async function benchReview(api: RefoldApi, data: string): Promise<void> {
  const code = sourceFiles(path.join(data, 'code'), fileCount, 'ts');
  const discard = (): Promise<void> => (api.changes.pending?.discard(), setTimeout(1000));
  const firstRows = (files: readonly string[]) => async (): Promise<Sample> => {
    const shown = untilRows();
    await api.changes.preview(changeOf(files));
    return shown.finally(discard);
  };
  const { coloured, plain } = await inTurn(11, {
    coloured: firstRows(code),
    plain: firstRows(sourceFiles(path.join(data, 'sources'), fileCount)),
  });

  const drawn = new Map(
    Object.keys(gestures).map((name) => [name as keyof typeof gestures, [] as { ms: number; frames: number }[]]),
  );
  const gesture = (name: Gesture & keyof typeof gestures) => (): Promise<Sample> =>
    sample(async () => drawn.get(name)?.push({ ms: await askDriver(name), frames: await askDriver('frames') }), 1500);
  const colourTimes: number[] = [];
  const { whole, kinds, ...byGesture } = await inTurn(3, {
    async whole() {
      await discard();
      const colours = askDriver('colours');
      const timed = await sample(() => api.changes.preview(changeOf(code)), 3000);
      colourTimes.push(await colours);
      return timed;
    },
    tick: gesture('tick'),
    scroll: gesture('scroll'),
    jump: gesture('jump'),
    // A rewording makes them anew.
    kinds: () =>
      sample(async () => {
        const preview = present(api.changes.pending);
        await preview.reword(vscode.Uri.file(present(code[1])), 0, 'other');
        await preview.kinds();
        preview.setEnabled(vscode.Uri.file(present(code[0])), true);
      }),
    kindTick: gesture('kindTick'),
  });
  await discard();

  within('The kinds of 50,000 edits in 5,000 files', kinds, 'the whole preview, which has them,', whole, 1);
  within('Its first rows, as TypeScript', coloured, 'as plain text', plain, 1.1);
  row(
    'Its colours',
    `${Math.round(median(colourTimes))} ms from the start; the whole preview ${Math.round(whole.ms)} ms`,
  );
  for (const [name, samples] of drawn) {
    const [ms, frames] = [median(samples.map((each) => each.ms)), median(samples.map((each) => each.frames))];
    const measured = `${frames} frames, ${Math.round(ms)} ms`;
    if (name === 'jump') row(gestures[name], measured);
    else row(gestures[name], measured, '2 frames', frames <= 2);
  }
  stall('its preview', whole);
  stall('its ticks, scrolls and a rewording', kinds, ...Object.values(byGesture));
}
