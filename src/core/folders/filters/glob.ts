import { Minimatch } from 'minimatch';
import { foldName } from '../../storage/paths';

/** `prefix` is the way to the name's folder: empty, or with a slash at its end. */
export type Glob = (prefix: string, name: string, folder: boolean) => boolean;

/**
 * Either kind of slash separates, and one at the end means folders only; `[*]` is a literal star. A glob with no
 * other slash matches a name at any depth, unless it is `anchored`, as those of `files.exclude` are.
 */
export function compileGlob(text: string, ignoreCase: boolean, anchored = false): Glob {
  const whole = foldName(text.trim(), false).replaceAll('\\', '/');
  const body = whole.replace(/(?<=[^/])\/+$/, '');
  const namePattern = /^\*\*\/([^/]+)$/.exec(body)?.[1] ?? (anchored || body.includes('/') ? undefined : body);
  const pattern = new Minimatch(namePattern ?? body.replace(/^\.?\//, ''), {
    dot: true,
    nocase: ignoreCase,
    nocomment: true,
    nonegate: true,
    platform: 'linux',
    braceExpandMax: 1000,
  });
  return (prefix, name, folder) => {
    if (!folder && body !== whole) return false;
    // With its slash, a folder matches `folder/**` and need not be walked.
    return pattern.match(foldName(namePattern === undefined ? prefix + name + (folder ? '/' : '') : name, false));
  };
}
