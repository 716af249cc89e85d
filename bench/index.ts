import fs from 'node:fs';
import { benchApply } from './apply';
import { benchCleanUp } from './cleanUp';
import { benchIdle } from './idle';
import { benchListing } from './listing';
import { benchFlattenOnDisk, benchMoves } from './moves';
import { benchPreview } from './preview';
import { benchReview } from './review';
import { benchScaling } from './scaling';
import { benchSearch } from './search';
import { benchView } from './view';

/** What VS Code calls, in its extension host. */
export async function run(): Promise<void> {
  const { REFOLD_BENCH_DATA: data = '', REFOLD_BENCH_PART: part, REFOLD_BENCH_LARGE: large } = process.env;
  const { REFOLD_BENCH_PACKAGES: packages = '', REFOLD_BENCH_AST_GREP: astGrep = '' } = process.env;
  const api = await benchIdle(part === 'listing');
  if (part === 'listing') await benchListing(api, data, Boolean(large));
  if (part === 'view') await benchView(api, data);
  if (part === 'replace') await benchSearch(api, `${data}/packages`, astGrep);
  if (part === 'moves') await benchMoves(api, `${packages}/typescript`);
  if (part === 'moves' && large) await benchFlattenOnDisk(api, fs.mkdtempSync(`${data}/headers`));
  if (part === 'cleanUp') await benchCleanUp(api);
  if (part === 'preview') await benchPreview(api, data);
  if (part === 'review') await benchReview(api, data);
  if (part === 'scaling') await benchScaling(api, data);
  if (part === 'apply') await benchApply(api, data, Boolean(large));
}
