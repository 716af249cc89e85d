import { isUtf8 } from 'node:buffer';
import type { Draft, DraftEntry } from '../changes/draft/draft';
import { splitPath } from '../folders/definition/names';
import { refuse } from '../storage/errors';
import { bytesOf, readable } from './sections';

const isGitFolder = (name: string): boolean => /^(\.git|git~1)$/i.test(name);

function leavesByName(path: string): boolean {
  return /^([\\/]|[a-z]:)/i.test(path) || splitPath(path).includes('..');
}

export function isForbidden(path: string): boolean {
  return leavesByName(path) || path.split('/').some(isGitFolder);
}

/** The folder that a patch's paths start from, and that nothing in it may leave. */
export class PatchRoot {
  private constructor(
    private readonly draft: Draft,
    readonly location: string,
  ) {}

  static async open(draft: Draft, location: string): Promise<PatchRoot> {
    const folder = await draft.find(location, true);
    if (folder?.type !== 'folder')
      refuse(`'${location}' is not a folder. Pick the folder that the patch's paths start from.`);
    return new PatchRoot(draft, folder.location);
  }

  /** Judges the path by its spelling alone. Throws if it cannot be used. */
  locate(bytes: string): string {
    const { paths } = this.draft.world.disk;
    const path = bytesOf(bytes).toString();
    if (!isUtf8(bytesOf(bytes)))
      refuse(`The path '${readable(bytes)}' is not UTF-8, so VS Code cannot name it. Untick it, and use git apply.`);
    const names = path.split('/').filter((name) => name !== '' && name !== '.');
    if (leavesByName(path) || names.length === 0) this.refuseLeaving(path);
    if (names.some(isGitFolder)) refuseGitFolder(path);
    const problem = names.map((name) => paths.nameProblem(name)).find(Boolean);
    if (problem) refuse(`The path '${path}' cannot be used. ${problem}`);
    return paths.resolve(this.location, ...names);
  }

  /** For listing what is refused: a path that cannot be used is cut down to its last name. */
  locateAnyway(bytes: string | undefined): string {
    const { paths } = this.draft.world.disk;
    const name = bytes === undefined ? undefined : readable(bytes).split(/[\\/]/).at(-1);
    try {
      if (bytes !== undefined) return this.locate(bytes);
    } catch {
      // The reason is given where the path is used.
    }
    return paths.child(this.location, name === undefined || paths.nameProblem(name) ? 'unnamed' : name);
  }

  /** Whether these are the last names of its own path. */
  endsWith(names: readonly string[]): boolean {
    return this.draft.world.disk.paths.withSlashes(this.location).endsWith(`/${readable(names.join('/'))}`);
  }

  async has(name: string): Promise<boolean> {
    const { paths } = this.draft.world.disk;
    return (
      (await (isGitFolder(name) ? this.draft.find(paths.child(this.location, name)) : this.probe(name))) !== undefined
    );
  }

  /** What is at a path. Only for telling which path is meant. */
  async probe(bytes: string): Promise<DraftEntry | undefined> {
    try {
      return await this.draft.find(this.locate(bytes));
    } catch {
      return undefined;
    }
  }

  /**
   * Throws if links lead a location out of the root or into `.git`. The patch may have made those links, so this is
   * asked just before the location is used.
   * @param follow Whether a link at its end counts too.
   */
  async guard(location: string, follow: boolean): Promise<void> {
    const way = this.draft.world.disk.paths.below(this.location, await this.draft.resolve(location, follow));
    if (!way) this.refuseLeaving(location);
    if (way.some(isGitFolder)) refuseGitFolder(location);
  }

  private refuseLeaving(path: string): never {
    refuse(`The path '${path}' leads out of '${this.location}'. Untick it, and check where the patch came from.`);
  }
}

function refuseGitFolder(path: string): never {
  refuse(`The path '${path}' is inside .git, where a patch has no business. Untick it.`);
}
