import path from 'node:path';
import { buildSync } from 'esbuild';
import { tempFolder } from './files';

/** Bundles a module of test/support into a file that plain Node runs. Where esbuild cannot run, the runner has done so. */
export function buildProgram(name) {
  if (process.env.REFOLD_TEST_PROGRAMS) return path.join(process.env.REFOLD_TEST_PROGRAMS, `${name}.js`);
  const outfile = `${tempFolder()}/${name}.js`;
  buildSync({
    entryPoints: [`test/support/${name}.ts`],
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
  });
  return outfile;
}
