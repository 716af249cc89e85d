import { Minimatch } from 'minimatch';
import { foldName } from '../../storage/paths';

/** `prefix` is the way to the name's folder: empty, or with a slash at its end. */
export type Glob = (prefix: string, name: string, folder: boolean) => boolean;

/**
 * A glob of the folders file. Either kind of slash separates, and one at the end means folders only; `[*]` is a literal
 * star. A glob with no other slash matches a name at any depth.
 */
export function compileGlob(text: string, ignoreCase: boolean): Glob {
  return compile(text, ignoreCase, { anchored: false, extglobs: true });
}

/**
 * A glob as VS Code reads it: parentheses and `$` are plain text, and braces hold choices, never a range. An empty last choice is none.
 * @param anchored Whether one without a slash matches only at the top, as in `files.exclude`.
 */
export function compileEditorGlob(text: string, ignoreCase: boolean, anchored = false): Glob {
  const plain = text.replace(/\[\]?[^\]]*\]|\$|\{([^{}]*?),?\}/g, (part, choices?: string) =>
    part === '$' ? '[$]' : choices?.includes(',') ? `{${choices}}` : (choices ?? part),
  );
  return compile(plain, ignoreCase, { anchored, extglobs: false });
}

function compile(
  text: string,
  ignoreCase: boolean,
  { anchored, extglobs }: Record<'anchored' | 'extglobs', boolean>,
): Glob {
  const whole = foldName(text.trim(), false).replaceAll('\\', '/');
  const body = whole.replace(/(?<=[^/])\/+$/, '');
  const namePattern = /^\*\*\/([^/]+)$/.exec(body)?.[1] ?? (anchored || body.includes('/') ? undefined : body);
  const pattern = new Minimatch(namePattern ?? body.replace(/^\.?\//, ''), {
    dot: true,
    nocase: ignoreCase,
    nocomment: true,
    nonegate: true,
    noext: !extglobs,
    platform: 'linux',
    braceExpandMax: 1000,
  });
  return (prefix, name, folder) => {
    if (!folder && body !== whole) return false;
    // With its slash, a folder matches `folder/**` and need not be walked.
    return pattern.match(foldName(namePattern === undefined ? prefix + name + (folder ? '/' : '') : name, false));
  };
}
