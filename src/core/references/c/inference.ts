import path from 'node:path';
import { hostPaths } from '../../storage/paths';
import { present } from '../../util/collections';
import { counted } from '../../util/words';
import type { SourceTree } from '../sourceTree';
import type { Include } from './directives';
import type { Header } from './searchPaths';

/** The headers that an include may mean. With a `doubt`, it may mean none of them, or there are several. */
export interface Meaning {
  readonly headers: readonly Header[];
  readonly doubt?: string;
}

const standardNames = new Set(
  `assert complex ctype dirent dlfcn endian errno error fcntl features fenv float fnmatch getopt glob grp iconv inttypes io
   limits link locale malloc math memory netdb paths poll process pthread pwd regex sched search semaphore setjmp signal
   stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib string strings syslog termios threads time uchar unistd
   utime wchar wctype windows`.split(/\s+/),
);

/** Whether the system has a header of that name. */
function isStandard(name: string): boolean {
  return (
    /^(sys|linux|asm|net|netinet|arpa|bits)\//.test(name) ||
    !name.includes('.') ||
    standardNames.has(name.replace(/\.h$/, ''))
  );
}

/** The files that an include would find if the right folder were on the search path. */
export function namesakesOf(tree: SourceTree, { name }: Include): Header[] {
  const names = name.split(/[\\/]/).filter((each) => each !== '.' && each !== '');
  if (names.includes('..')) return [];
  const fold = (text: string): string => hostPaths.key(text);
  const end = fold(path.sep + names.join(path.sep));
  return tree
    .named(names.at(-1) ?? '')
    .filter((file) => fold(file).endsWith(end))
    .map((origin) => ({ origin, base: hostPaths.ancestors(origin)[names.length - 1] }));
}

/**
 * What an include means where no build file says.
 * @param proven The folders that the file's other includes show to be on its search path.
 */
export function infer(tree: SourceTree, file: string, include: Include, proven: readonly string[]): Meaning {
  const all = namesakesOf(tree, include);
  if (include.angled && isStandard(include.name))
    return { headers: all, doubt: `<${include.name}> may be the system's` };
  if (all.length < 2) return { headers: all };
  const above = hostPaths.ancestors(file);
  const distanceOf = ({ origin }: Header): number =>
    above.findIndex((folder) => origin.startsWith(hostPaths.child(folder, '')));
  const least = Math.min(...all.map(distanceOf));
  const nearest = all.filter((header) => distanceOf(header) === least);
  const [only] = nearest;
  const isUsual = (base: string): boolean =>
    above.includes(/^(inc|includes?|headers)$/i.test(path.basename(base)) ? path.dirname(base) : base);
  if (only && nearest.length === 1 && (isUsual(present(only.base)) || proven.includes(present(only.base))))
    return { headers: nearest };
  const shown = all.filter(({ base }) => proven.includes(present(base)));
  if (shown.length === 1 && nearest.includes(present(shown[0]))) return { headers: shown };
  return {
    headers: [...new Set([...nearest, ...all])],
    doubt: `${counted(all.length, 'file')} are named ${include.name}, and no build file says which one this means`,
  };
}
