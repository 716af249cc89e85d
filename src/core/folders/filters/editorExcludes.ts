import type { Candidate } from './conditions';
import { compileEditorGlob, type Glob } from './glob';

/** The value of VS Code's `files.exclude`. */
export type ExcludeSetting = Readonly<Record<string, boolean | { when?: string }>>;

interface Exclude {
  readonly glob: Glob;
  /** Hides a file only beside this one; `$(basename)` is the file's name without its extension. */
  readonly sibling: string | undefined;
}

/** Hides `.git` and what `files.exclude` names. */
export class EditorExcludes {
  /** Nearly all patterns are plain names or endings, and every file is tried on them, so they skip the glob library. */
  private readonly names = new Set(['.git']);
  /** A bit for the length of each name, which spares most files the hashing of theirs. */
  private readonly lengths: number;
  private readonly endings: string[] = [];
  private readonly others: Exclude[] = [];

  /**
   * @param targetPath The way from the workspace folder to the target. A pattern that would hide the target itself
   * is dropped: whoever links a hidden folder wants to see into it.
   */
  constructor(
    setting: ExcludeSetting,
    private readonly targetPath: readonly string[],
    private readonly ignoreCase: boolean,
  ) {
    for (const [text, value] of Object.entries(setting)) {
      if (!value) continue;
      const sibling = value === true ? undefined : value.when;
      const [, star, name] = /^\*\*\/(\*?)([\w .-]+)$/.exec(text) ?? [];
      if (name !== undefined && sibling === undefined) {
        if (star) this.endings.push(ignoreCase ? name.toLowerCase() : name);
        else this.names.add(ignoreCase ? name.toLowerCase() : name);
        continue;
      }
      const glob = compileEditorGlob(text, ignoreCase, true);
      const hidesTarget =
        targetPath.length > 0 && /[\\/]\*+$/.test(text) && glob(prefixOf(targetPath), '\u0001', false);
      if (!hidesTarget) this.others.push({ glob, sibling });
    }
    this.lengths = [...this.names].reduce((bits, { length }) => bits | (1 << length), 0);
  }

  /** `below` is the way from the target to the candidates' folder: empty, or with a slash at its end. */
  apply(candidates: readonly Candidate[], below: string): readonly Candidate[] {
    const kept = candidates.filter(({ name }) => !this.hidesByName(name));
    if (this.others.length === 0) return kept;
    const prefix = prefixOf(this.targetPath) + below;
    const present = new Set(candidates.map(({ name }) => name));
    const hides = ({ glob, sibling }: Exclude, { name, folder }: Candidate): boolean =>
      glob(prefix, name, folder) &&
      (sibling === undefined || present.has(sibling.replace('$(basename)', () => name.replace(/(?<=.)\.[^.]*$/, ''))));
    return kept.filter((candidate) => !this.others.some((exclude) => hides(exclude, candidate)));
  }

  /** False only if `apply` would keep all of these. */
  mayHide(names: readonly string[]): boolean {
    return this.others.length > 0 || names.some((name) => this.hidesByName(name));
  }

  private hidesByName(spelling: string): boolean {
    const name = this.ignoreCase ? spelling.toLowerCase() : spelling;
    for (const ending of this.endings) if (name.endsWith(ending)) return true;
    return (this.lengths & (1 << name.length)) !== 0 && this.names.has(name);
  }
}

function prefixOf(path: readonly string[]): string {
  return path.map((name) => `${name}/`).join('');
}
