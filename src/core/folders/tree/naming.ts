import { forEachPaced, tinySteps } from '../../util/async';
import { byCodeUnits, emptyList } from '../../util/collections';
import { withLabel, type ConflictStyle } from './conflictNames';
import { FloatingFile, type FlatSource } from './floatingFile';
import type { NameTable } from './nameTable';

const largeScan = 150_000;

/** What one flattened folder has given out. */
export interface GivenNames {
  readonly style: ConflictStyle;
  readonly byName: NameTable<FloatingFile>;
  /** Plain names that are kept for a file directly in the folder, because several files below have them. */
  readonly clashing: NameTable<FloatingFile>;
  readonly labels: string[];
}

/** The name that a file tries after its own, counting from 1. */
export function labelledName(realName: string, label: string, attempt: number, style: ConflictStyle): string {
  return withLabel(realName, attempt === 1 ? label : `${label} ${attempt}`, style);
}

/**
 * Names files that arrive together, as they are found. Until all are there, one with a better claim takes a name over,
 * so the order in which they are found does not count. Only those directly in the folder must come first.
 */
export class Naming {
  /** Also has the records of those that were displaced. */
  readonly files = emptyList<FloatingFile>();
  private readonly clashes = emptyList<string>();

  /** @param recordOf For files that have had a name before; undefined if none has. */
  constructor(
    private readonly given: GivenNames,
    private readonly recordOf: ((source: FlatSource, realName: string) => FloatingFile | undefined) | undefined,
  ) {}

  add(source: FlatSource, realNames: readonly string[]): void {
    let label: string | undefined;
    for (const realName of realNames) {
      const known = this.recordOf?.(source, realName);
      if (known?.present) continue;
      if (known) this.files.push(known);
      else if (!this.claimPlainName(source, realName))
        this.claimLabelledName(source, (label ??= this.noteLabel(source)), realName);
    }
  }

  /** Frees the names again. */
  async withdraw(): Promise<void> {
    const { byName, clashing } = this.given;
    await forEachPaced(this.files, ({ state, name }) => state === 'arriving' && byName.delete(name), tinySteps);
    for (const name of this.clashes) clashing.delete(name);
  }

  /** Two from below that want one name both lose it. Returns false if the file needs a label. */
  private claimPlainName(source: FlatSource, realName: string): boolean {
    const { byName, clashing } = this.given;
    const hash = byName.hashOf(realName);
    const isReserved = clashing.get(realName, hash) !== undefined;
    if (isReserved && source.path !== '') return false;
    const holder = byName.get(realName, hash);
    // A real `f (a)` comes before the label of `a/f`.
    if (!holder || hasLabelForNow(holder)) return this.takeOver(holder, source, realName, hash);
    if (!isReserved) {
      clashing.set(holder, hash);
      this.clashes.push(realName);
    }
    if (holder.state !== 'arriving') return false;
    if (holder.source.path === '')
      return !comesBefore(holder, source, realName) && this.takeOver(holder, source, realName, hash);
    byName.delete(realName, hash);
    this.displace(holder);
    return false;
  }

  /** Of two that want one label, the first by its path gets it. */
  private claimLabelledName(source: FlatSource, label: string, realName: string): void {
    const { byName, clashing, style } = this.given;
    for (let attempt = 1; ; attempt++) {
      const name = labelledName(realName, label, attempt, style);
      const hash = byName.hashOf(name);
      const holder = byName.get(name, hash);
      if (holder ? !hasLabelForNow(holder) || comesBefore(holder, source, realName) : clashing.get(name, hash))
        continue;
      this.give(name, source, realName, hash);
      if (!holder) return;
      // The holder goes on looking; from here, if it has the same names to try.
      holder.state = 'displaced';
      if (holder.realName !== realName || holder.source.label !== label) attempt = 0;
      [source, label, realName] = [holder.source, holder.source.label, holder.realName];
    }
  }

  private takeOver(holder: FloatingFile | undefined, source: FlatSource, realName: string, hash: number): true {
    this.give(realName, source, realName, hash);
    if (holder) this.displace(holder);
    return true;
  }

  private displace(file: FloatingFile): void {
    file.state = 'displaced';
    this.claimLabelledName(file.source, this.noteLabel(file.source), file.realName);
  }

  /**
   * V8 learns that the objects of a literal last, and then makes them among the old ones. Those of `new` it copies twice,
   * which is a third of each pause in a large scan. In a smaller one, setting the prototype would cost more.
   */
  private give(name: string, source: FlatSource, realName: string, hash: number): void {
    const file =
      this.files.length < largeScan
        ? new FloatingFile(name, realName, source, 'arriving')
        : (Object.setPrototypeOf(
            { name, realName, source, state: 'arriving' },
            FloatingFile.prototype,
          ) as FloatingFile);
    this.given.byName.set(file, hash);
    this.files.push(file);
  }

  private noteLabel({ label }: FlatSource): string {
    this.given.labels.push(label);
    return label;
  }
}

function hasLabelForNow({ state, name, realName }: FloatingFile): boolean {
  return state === 'arriving' && name !== realName;
}

function comesBefore(file: FloatingFile, source: FlatSource, realName: string): boolean {
  return (byCodeUnits(file.source.path, source.path) || byCodeUnits(file.realName, realName)) <= 0;
}
