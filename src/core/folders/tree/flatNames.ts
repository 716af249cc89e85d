import { foldName } from '../../storage/paths';
import { forEachPaced, Queue, tinySteps } from '../../util/async';
import { byCodeUnits, emptyList } from '../../util/collections';
import { labelReadings, withLabel, type ConflictStyle } from './conflictNames';
import { FloatingFile, type FlatSource } from './floatingFile';
import { NameTable } from './nameTable';

const largeScan = 150_000;

export interface FilesOf {
  readonly source: FlatSource;
  readonly names: readonly string[];
}

/** The files of one `add`. */
interface Batch {
  /** No file has had a name before. */
  readonly fresh: boolean;
  readonly files: FloatingFile[];
  /** The plain names that it has reserved. */
  readonly clashes: string[];
}

/**
 * The names in one flattened folder. Laws:
 * - No two files have names that fold alike, and each present file has one name.
 * - The names that one `add` gives do not depend on the order of its files.
 * - A name stays with its file, also while that is gone. Only `pin` gives it to another.
 *
 * A file may take its own name, then the one with its label, then with "label 2" and so on. No name is ever freed, so
 * trying them in that order also finds a file's name again, and no second table is needed.
 */
export class FlatNames {
  private readonly byName: NameTable<FloatingFile>;
  /** Plain names that are kept for a file directly in the folder, because several files below have them. */
  private readonly clashing: NameTable<FloatingFile>;
  /** Files whose name the user chose, by their path. */
  private readonly pinned = new Map<string, FloatingFile>();
  private readonly labels = emptyList<string>();
  private readonly queue = new Queue();
  private presentCount = 0;
  /** The files of the first `add`, for as long as they are just those that are present. */
  private firstFiles: readonly FloatingFile[] | undefined;

  constructor(
    private readonly style: ConflictStyle,
    private readonly ignoreCase: boolean,
  ) {
    this.byName = new NameTable(ignoreCase);
    this.clashing = new NameTable(ignoreCase);
  }

  get count(): number {
    return this.presentCount;
  }

  /** Waits for an `add` that is under way. */
  files(): Promise<FloatingFile[]> {
    return this.queue.run(async () => {
      if (this.firstFiles) return this.firstFiles.slice();
      const files = new Array<FloatingFile>(this.count);
      let count = 0;
      await forEachPaced(this.byName.values, (file) => file?.present && (files[count++] = file), tinySteps);
      // Some may have been removed meanwhile.
      files.length = count;
      return files;
    });
  }

  /** Equal for names that clash. */
  key(name: string): string {
    return foldName(name, this.ignoreCase);
  }

  /** Whether another file has, or has had, its real name. */
  hasClashed({ realName }: FloatingFile): boolean {
    return this.isClashing(realName);
  }

  /** The file that holds this name or one that folds alike, be it present or gone. */
  holderOf(name: string): FloatingFile | undefined {
    return this.byName.get(name);
  }

  /** The present file of this name. */
  get(name: string): FloatingFile | undefined {
    const file = this.holderOf(name);
    return file?.present && (this.ignoreCase || file.name === name) ? file : undefined;
  }

  /** The record of a real file, be it present or gone. */
  find(source: FlatSource, realName: string): FloatingFile | undefined {
    const pinned = this.pinned.size > 0 ? this.pinned.get(`${source.path}/${realName}`) : undefined;
    if (pinned) return pinned;
    for (let attempt = 0; ; attempt++) {
      const name = attempt === 0 ? realName : this.labelled(realName, source.label, attempt);
      const holder = this.byName.get(name);
      if (holder?.realName === realName && holder.source.path === source.path) return holder;
      if (!holder && !this.isClashing(name)) return undefined;
    }
  }

  /** Names files that have arrived together. Returns those that were not present before. */
  add(arrivals: readonly FilesOf[]): Promise<readonly FloatingFile[]> {
    return this.addAsFound(async (found) => {
      for (const files of arrivals) if (files.source.path === '') found(files);
      await forEachPaced(arrivals, (files) => files.source.path !== '' && found(files));
      return true;
    });
  }

  /**
   * The same for files that a walk is still finding.
   * @param walk Reports those directly in the folder first. If it fails or gives false, no file gets a name.
   */
  addAsFound(walk: (found: (files: FilesOf) => void) => Promise<boolean>): Promise<readonly FloatingFile[]> {
    return this.queue.run(async () => {
      const batch: Batch = { fresh: this.byName.values.length === 0, files: emptyList(), clashes: emptyList() };
      let whole = false;
      try {
        whole = await walk(({ source, names }) =>
          this.claimAll(source, source.path === '' ? names.toSorted() : names, batch),
        );
      } finally {
        if (!whole) await this.withdraw(batch);
      }
      return whole ? this.settle(batch) : [];
    });
  }

  /** Returns the files that were present. */
  remove({ source, names }: FilesOf): FloatingFile[] {
    const files = names.flatMap((realName) => this.find(source, realName) ?? []).filter(({ present }) => present);
    for (const file of files) this.setPresent(file, false);
    return files;
  }

  /** Also removes the files of an `add` that is still under way. */
  removeAll(): Promise<void> {
    return this.queue.run(() =>
      forEachPaced(this.byName.values, (file) => file && this.setPresent(file, false), tinySteps),
    );
  }

  /**
   * Keeps a name that the user chose for a file that is not present yet. If a present file holds that name, it must be
   * the one being renamed.
   * Returns a function that takes the choice back.
   */
  pin(name: string, source: FlatSource, realName: string): () => void {
    const path = `${source.path}/${realName}`;
    const [holder, earlierPin] = [this.byName.get(name), this.pinned.get(path)];
    const holderPath = holder && `${holder.source.path}/${holder.realName}`;
    if (holderPath && this.pinned.get(holderPath) === holder) this.pinned.delete(holderPath);
    const wasPresent = holder?.present === true;
    if (holder) this.setPresent(holder, false);
    const file = new FloatingFile(name, realName, source);
    this.byName.set(file);
    this.pinned.set(path, file);
    return () => {
      if (file.present) return;
      if (earlierPin) this.pinned.set(path, earlierPin);
      else this.pinned.delete(path);
      if (!holder) return;
      this.byName.set(holder);
      this.setPresent(holder, wasPresent);
    };
  }

  /** The real name meant by a new name for `file`: without the label, if it has one that stands for a folder. */
  withoutLabel(name: string, file: FloatingFile): string {
    if (file.name === file.realName) return name;
    const readings = [...labelReadings(name)];
    const reading =
      readings.find(({ label }) => label === file.label) ??
      readings.find(({ label }) => this.labels.includes(label) && !file.realName.includes(` (${label})`));
    return reading?.name ?? name;
  }

  private async withdraw({ files, clashes }: Batch): Promise<void> {
    await forEachPaced(files, ({ state, name }) => state === 'arriving' && this.byName.delete(name), tinySteps);
    for (const name of clashes) this.clashing.delete(name);
  }

  private async settle({ fresh, files }: Batch): Promise<readonly FloatingFile[]> {
    let count = 0;
    await forEachPaced(
      files,
      (file) => {
        if (file.state === 'displaced') return;
        this.setPresent(file, true);
        files[count++] = file;
      },
      tinySteps,
    );
    files.length = count;
    if (fresh && count === this.count) this.firstFiles = files;
    return files;
  }

  private claimAll(source: FlatSource, names: readonly string[], batch: Batch): void {
    let label: string | undefined;
    for (let index = 0; index < names.length; index++) {
      const realName = names[index] as string;
      if (!this.claimPlainName(source, realName, batch))
        this.claimLabelledName(source, (label ??= this.noteLabel(source)), realName, batch);
    }
  }

  /** Two from below that arrive together and want one name both lose it. Returns false if the file needs a label. */
  private claimPlainName(source: FlatSource, realName: string, batch: Batch): boolean {
    const known = batch.fresh ? undefined : this.find(source, realName);
    if (known) {
      if (!known.present) batch.files.push(known);
      return true;
    }
    const hash = this.byName.hashOf(realName);
    const clashed = this.isClashing(realName, hash);
    if (clashed && source.path !== '') return false;
    const holder = this.byName.get(realName, hash);
    // A real `f (a)` comes before the label of `a/f`.
    if (!holder || isOnProbation(holder)) {
      this.give(this.newFile(realName, realName, source), hash, batch);
      if (holder) this.displace(holder, batch);
      return true;
    }
    if (clashed) return false;
    this.clashing.set(holder, hash);
    batch.clashes.push(realName);
    if (holder.state === 'arriving' && holder.source.path !== '') {
      this.byName.delete(realName, hash);
      this.displace(holder, batch);
    }
    return false;
  }

  /** Of two that arrive together and want one label, the first by its path gets it, whichever is found first. */
  private claimLabelledName(source: FlatSource, label: string, realName: string, batch: Batch): void {
    for (let attempt = 1; ; attempt++) {
      const name = this.labelled(realName, label, attempt);
      const hash = this.byName.hashOf(name);
      const holder = this.byName.get(name, hash);
      if (holder ? !isOnProbation(holder) || comesBefore(holder, source, realName) : this.isClashing(name, hash))
        continue;
      this.give(this.newFile(name, realName, source), hash, batch);
      if (!holder) return;
      // Its holder goes on looking; from here, if it has the same names to try.
      holder.state = 'displaced';
      if (holder.realName !== realName || holder.source.label !== label) attempt = 0;
      [source, label, realName] = [holder.source, holder.source.label, holder.realName];
    }
  }

  private give(file: FloatingFile, hash: number, batch: Batch): void {
    this.byName.set(file, hash);
    batch.files.push(file);
  }

  private displace(file: FloatingFile, batch: Batch): void {
    file.state = 'displaced';
    this.claimLabelledName(file.source, this.noteLabel(file.source), file.realName, batch);
  }

  private noteLabel({ label }: FlatSource): string {
    this.labels.push(label);
    return label;
  }

  /**
   * V8 learns that the objects of a literal last, and then makes them among the old ones. Those of `new` it copies twice,
   * which is a third of each pause in a large scan. In a smaller one, setting the prototype would cost more.
   */
  private newFile(name: string, realName: string, source: FlatSource): FloatingFile {
    const state = 'arriving';
    return this.byName.values.length < largeScan
      ? new FloatingFile(name, realName, source, state)
      : (Object.setPrototypeOf({ name, realName, source, state }, FloatingFile.prototype) as FloatingFile);
  }

  private isClashing(name: string, hash?: number): boolean {
    return this.clashing.get(name, hash) !== undefined;
  }

  private labelled(realName: string, label: string, attempt: number): string {
    return withLabel(realName, attempt === 1 ? label : `${label} ${attempt}`, this.style);
  }

  private setPresent(file: FloatingFile, present: boolean): void {
    if (present !== file.present) this.presentCount += present ? 1 : -1;
    this.firstFiles = undefined;
    file.state = present ? 'present' : 'gone';
  }
}

/** Whether a file has its labelled name only until one with a better claim is found. */
function isOnProbation({ state, name, realName }: FloatingFile): boolean {
  return state === 'arriving' && name !== realName;
}

function comesBefore(file: FloatingFile, source: FlatSource, realName: string): boolean {
  return (byCodeUnits(file.source.path, source.path) || byCodeUnits(file.realName, realName)) <= 0;
}
