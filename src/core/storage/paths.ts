import path from 'node:path';
import { foreignRootOf } from './foreignLocation';

export type Platform = 'linux' | 'darwin' | 'win32';

/** For a name, a loop is several times quicker than a regular expression. */
function isAscii(name: string): boolean {
  let bits = 0;
  for (let index = 0; index < name.length; index++) bits |= name.charCodeAt(index);
  return bits < 0x80;
}

/** The form in which two names that a disk or a person cannot tell apart are equal. */
export function foldName(name: string, ignoreCase: boolean): string {
  if (!isAscii(name)) return (ignoreCase ? name.toUpperCase().toLowerCase() : name).normalize('NFC');
  return ignoreCase ? name.toLowerCase() : name;
}

/** `a.tar.gz` gives `a.tar` and `.gz`. A dot at the start begins no extension. */
export function splitExtension(name: string): [stem: string, extension: string] {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? [name.slice(0, dot), name.slice(dot)] : [name, ''];
}

/**
 * One platform's rules for locations. A location is an absolute, normalised path without a trailing separator; or, on
 * another file system, such a path with slashes after a `scheme://authority` (see `foreignLocation.ts`).
 */
export class Paths {
  /** Whether this platform's usual disks ignore letter case. */
  readonly ignoreCase: boolean;
  private readonly native: path.PlatformPath;
  /** The same rules for real locations, which are spelt as the disk spells them: only their roots can differ in case. */
  readonly exact: Paths;

  constructor(
    readonly platform: Platform,
    ignoreCase = platform !== 'linux',
  ) {
    this.ignoreCase = ignoreCase;
    this.exact = ignoreCase ? new Paths(platform, false) : this;
    this.native = platform === 'win32' ? path.win32 : path.posix;
  }

  /** `name` is one segment, and is not checked. */
  child(folder: string, name: string): string {
    const sep = this.separatorOf(folder);
    return folder.endsWith(sep) ? folder + name : folder + sep + name;
  }

  resolve(folder: string, ...relative: string[]): string {
    const start = relative.findLastIndex((each) => foreignRootOf(each) !== undefined);
    const [base, rest] = [relative[start] ?? folder, relative.slice(start + 1)];
    const root = foreignRootOf(base);
    if (root === undefined || rest.some((each) => this.native.isAbsolute(each)))
      return this.native.resolve(base, ...rest);
    return root + path.posix.resolve('/', base.slice(root.length), ...rest).slice(1);
  }

  /** A root is its own parent. */
  parent(location: string): string {
    return foreignRootOf(location) === undefined ? this.native.dirname(location) : this.resolve(location, '..');
  }

  name(location: string): string {
    const root = foreignRootOf(location);
    return root === undefined ? this.native.basename(location) : path.posix.basename(location.slice(root.length));
  }

  /** The folders above a location, nearest first. */
  ancestors(location: string): string[] {
    const parent = this.parent(location);
    return parent === location ? [] : [parent, ...this.ancestors(parent)];
  }

  /** Each location once, without those that lie below another. */
  outermost(locations: Iterable<string>): string[] {
    const all = new Set(locations);
    return [...all].filter((location) => !this.ancestors(location).some((folder) => all.has(folder)));
  }

  /** The names that lead from `folder` down to `location`; undefined if it lies elsewhere. */
  below(folder: string, location: string): string[] | undefined {
    const [outer, keys] = [this.steps(this.key(folder)), this.steps(this.key(location))];
    const inner = this.steps(location);
    const inside = outer.every((name, index) => name === keys[index]);
    return inside ? inner.slice(outer.length) : undefined;
  }

  /** A folder contains itself. */
  contains(folder: string, location: string): boolean {
    return this.below(folder, location) !== undefined;
  }

  equal(a: string, b: string): boolean {
    return this.key(a) === this.key(b);
  }

  /** Equal for two spellings that this platform's usual disks take for one location. Only the disk can be sure. */
  key(location: string): string {
    if (this.platform === 'linux' || foreignRootOf(location) !== undefined) return location;
    if (this.ignoreCase) return foldName(location, true);
    const { root } = this.native.parse(location);
    return root.toLowerCase() + location.slice(root.length);
  }

  /** The way from `folder` to `location` with forward slashes; undefined if they are on different drives. */
  relative(folder: string, location: string): string | undefined {
    const root = foreignRootOf(folder);
    if (root !== foreignRootOf(location)) return undefined;
    if (root !== undefined) return path.posix.relative(folder.slice(root.length - 1), location.slice(root.length - 1));
    const relative = this.native.relative(folder, location);
    return this.native.isAbsolute(relative) ? undefined : this.withSlashes(relative);
  }

  isAbsolute(text: string): boolean {
    return this.native.isAbsolute(text) || foreignRootOf(text) !== undefined;
  }

  /** The names in a path, after its root if it is absolute. */
  steps(text: string): string[] {
    const root = foreignRootOf(text) ?? this.native.parse(text).root;
    return [root, ...text.slice(root.length).split(this.separatorOf(text))].filter((name) => name !== '');
  }

  /** The names in a path that a user has typed. Only on Windows does a backslash part them. */
  typedNames(text: string): string[] {
    return this.withSlashes(text)
      .split('/')
      .filter((name) => name !== '' && name !== '.');
  }

  withSlashes(location: string): string {
    return location.replaceAll(this.native.sep, '/');
  }

  /** Why a file cannot have this name here; undefined if it can. */
  nameProblem(name: string): string | undefined {
    if (name.trim() === '') return 'A name must be given.';
    if (name === '.' || name === '..') return `'${name}' cannot be a name. Choose another.`;
    if (name.includes('\0')) return 'A name cannot hold a zero character. Choose another.';
    if (name.includes('/')) return `'${name}' is not one name. Leave out the slash.`;
    const reserved = /[\\:*?"<>|]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
    if (this.platform === 'win32' && reserved.test(name))
      return `Windows does not allow '${name}'. Choose another name.`;
    return undefined;
  }

  private separatorOf(location: string): string {
    return this.platform === 'win32' && foreignRootOf(location) === undefined ? '\\' : '/';
  }
}

export const hostPaths = new Paths(
  process.platform === 'win32' || process.platform === 'darwin' ? process.platform : 'linux',
);
