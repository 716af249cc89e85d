import path from 'node:path';

/** How much of its file's name a specifier gives. */
export type Ending = 'folder' | 'stem' | 'output' | 'whole';

const scriptExtension = /(\.d)?\.[cm]?ts$|\.[jt]sx$|\.[cm]?js$|\.json$|\.vue$/;

export function stemOf(name: string): string {
  return name.replace(scriptExtension, '');
}

export function endingOf(specifier: string, target: string): Ending {
  const [last, name] = [path.posix.basename(specifier), path.basename(target)];
  if (specifier.endsWith('/')) return 'folder';
  if (last.toLowerCase() === name.toLowerCase()) return 'whole';
  if (last.toLowerCase() === stemOf(name).toLowerCase()) return 'stem';
  return stemOf(last).toLowerCase() === stemOf(name).toLowerCase() ? 'output' : 'folder';
}

/** What a specifier might say for a file, from the old ending to ever fuller ones. */
export function tailsOf(file: string, ending: Ending, specifier = ''): string[] {
  const stem = stemOf(file);
  const extension = file.slice(stem.length).replace(/^\.d/, '');
  const output = extension === '.tsx' && specifier.endsWith('.jsx') ? '.jsx' : extension.replace(/tsx?$/, 'js');
  const tails: Record<Ending, string[]> = {
    folder: path.basename(stem) === 'index' ? [path.dirname(file)] : [],
    stem: [stem],
    output: [stem + output],
    whole: [file],
  };
  const order: Ending[] = ['folder', 'stem', 'output', 'whole'];
  const fuller = ending === 'whole' ? (['whole', 'output'] as const) : order.slice(order.indexOf(ending));
  return [...new Set(fuller.flatMap((each) => tails[each]))];
}
