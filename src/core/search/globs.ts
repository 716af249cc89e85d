import { compileEditorGlob } from '../folders/filters/glob';

/** A glob of the folders file as one of Search's, which is tied to the top only by `./`. */
export function asSearchGlob(glob: string): string {
  const isAnchored = /[\\/]./.test(glob) && !/^(\.|\*\*)[\\/]/.test(glob);
  const own = glob.replace(/\{[^}]*\}|\[[^\]]*\]|,/g, (part) => (part === ',' ? '[,]' : part));
  return isAnchored ? `./${own.replace(/^[\\/]/, '')}` : own;
}

/**
 * Reads a list of globs as Search does: commas part them, and one that names a folder takes all in it. The test gets a
 * file's way from the searched folder. Undefined for an empty list.
 */
export function matcherOf(list: string, ignoreCase: boolean): ((way: string) => boolean) | undefined {
  const texts = (list.match(/(?:\{[^}]*\}|\[[^\]]*\]|[^,])+/g) ?? []).map((each) => each.trim()).filter(Boolean);
  const anywhere = texts.flatMap((text) => {
    if (/^(\.?[\\/]|\*\*[\\/])/.test(text)) return text;
    // `.ts` is an extension, and `.gitignore` a name.
    return /[\\/]./.test(text) ? `**/${text}` : text.startsWith('.') ? `*${text}` : text;
  });
  const globs = anywhere.map((text) => compileEditorGlob(text, ignoreCase));
  const folders = new Map([['', false]]);
  const matches = (way: string, folder: boolean): boolean => {
    const prefix = way.slice(0, way.lastIndexOf('/') + 1);
    if (!folders.has(prefix)) folders.set(prefix, matches(prefix.slice(0, -1), true));
    return folders.get(prefix) === true || globs.some((glob) => glob(prefix, way.slice(prefix.length), folder));
  };
  return globs.length === 0 ? undefined : (way) => matches(way, false);
}
