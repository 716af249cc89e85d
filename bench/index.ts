import { benchApply } from './apply';
import { benchIdle } from './idle';
import { benchListing } from './listing';
import { benchMoves } from './moves';
import { benchPreview } from './preview';
import { benchReplace } from './replace';
import { benchScaling } from './scaling';

/** What VS Code calls, in its extension host. */
export async function run(): Promise<void> {
  const { REFOLD_BENCH_DATA: data = '', REFOLD_BENCH_PART: part, REFOLD_BENCH_LARGE: large } = process.env;
  const api = await benchIdle(part === 'listing');
  if (part === 'listing') await benchListing(api, data, Boolean(large));
  if (part === 'replace') await benchReplace(api, data);
  if (part === 'moves') await benchMoves(api, process.env.REFOLD_BENCH_TYPESCRIPT ?? '');
  if (part === 'preview') await benchPreview(api, data);
  if (part === 'scaling') await benchScaling(api, data);
  if (part === 'apply') await benchApply(api, data, Boolean(large));
}
