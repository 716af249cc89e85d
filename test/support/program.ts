import { buildSync } from 'esbuild';
import { tempFolder } from './files';

/** Bundles a module of test/support into a file that plain Node runs. */
export function buildProgram(name) {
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
