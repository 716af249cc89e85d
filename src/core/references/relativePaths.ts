import { hostPaths } from '../storage/paths';

/** With slashes; empty for the folder itself, and undefined on another drive. */
export function wayTo(folder: string, location: string): string | undefined {
  return hostPaths.exact.relative(folder, location);
}

/** Undefined unless the location is at or below the folder. */
export function wayDown(folder: string, location: string): string | undefined {
  return hostPaths.exact.below(folder, location)?.join('/');
}

export function startsWithDots(path: string): boolean {
  return /^\.\.?([\\/]|$)/.test(path);
}

/** A way that nobody can take for the name of a package. */
export function dotted(way: string): string {
  return way === '' ? '.' : startsWithDots(way) ? way : `./${way}`;
}

/** Starts with `./` and ends with a slash where the old path did. */
export function inStyleOf(old: string, way: string): string {
  const path = way === '' || /^\.([\\/]|$)/.test(old) ? dotted(way) : way;
  return /[\\/]$/.test(old) ? `${path}/` : path;
}
