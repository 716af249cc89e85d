import { foldName } from '../../storage/paths';
import { forEachPaced, Queue, tinySteps } from '../../util/async';
import { emptyList } from '../../util/collections';
import { labelReadings, type ConflictStyle } from './conflictNames';
import { FloatingFile, type FlatSource } from './floatingFile';
import { NameTable } from './nameTable';
import { labelledName, Naming, type GivenNames } from './naming';

export interface FilesOf {
  readonly source: FlatSource;
  readonly names: readonly string[];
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
  private readonly given: GivenNames;
  /** Files whose name the user chose, by their path. */
  private readonly pinned = new Map<string, FloatingFile>();
  private readonly queue = new Queue();
  private presentCount = 0;
  /** The files of the first `add`, for as long as they are just those that are present. */
  private firstFiles: readonly FloatingFile[] | undefined;

  constructor(
    style: ConflictStyle,
    private readonly ignoreCase: boolean,
  ) {
    this.given = { style, byName: new NameTable(ignoreCase), clashing: new NameTable(ignoreCase), labels: emptyList() };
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
      await forEachPaced(this.given.byName.values, (file) => file?.present && (files[count++] = file), tinySteps);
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
    return this.given.byName.get(name);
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
      const name = attempt === 0 ? realName : labelledName(realName, source.label, attempt, this.given.style);
      const holder = this.given.byName.get(name);
      if (holder?.realName === realName && holder.source.path === source.path) return holder;
      if (!holder && !this.isClashing(name)) return undefined;
    }
  }

  /** Names files that have arrived together. Returns those that were not present before. */
  add(arrivals: readonly FilesOf[]): Promise<readonly FloatingFile[]> {
    return this.addAsFound(async (naming) => {
      for (const { source, names } of arrivals) if (source.path === '') naming.add(source, names);
      await forEachPaced(arrivals, ({ source, names }) => source.path !== '' && naming.add(source, names));
      return true;
    });
  }

  /**
   * The same for files that a walk is still finding.
   * @param walk If it fails or gives false, no file gets a name.
   */
  addAsFound(walk: (naming: Naming) => Promise<boolean>): Promise<readonly FloatingFile[]> {
    return this.queue.run(async () => {
      const isFirst = this.given.byName.values.length === 0;
      const naming = new Naming(this.given, isFirst ? undefined : this.find.bind(this));
      let whole = false;
      try {
        whole = await walk(naming);
      } finally {
        if (!whole) await naming.withdraw();
      }
      return whole ? this.settle(naming.files, isFirst) : [];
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
      forEachPaced(this.given.byName.values, (file) => file && this.setPresent(file, false), tinySteps),
    );
  }

  /**
   * Keeps a name that the user chose for a file that is not present yet. If a present file holds that name, it must be
   * the one being renamed.
   * Returns a function that takes the choice back.
   */
  pin(name: string, source: FlatSource, realName: string): () => void {
    const path = `${source.path}/${realName}`;
    const [holder, earlierPin] = [this.given.byName.get(name), this.pinned.get(path)];
    const holderPath = holder && `${holder.source.path}/${holder.realName}`;
    if (holderPath && this.pinned.get(holderPath) === holder) this.pinned.delete(holderPath);
    const wasPresent = holder?.present === true;
    if (holder) this.setPresent(holder, false);
    const file = new FloatingFile(name, realName, source);
    this.given.byName.set(file);
    this.pinned.set(path, file);
    return () => {
      if (file.present) return;
      if (earlierPin) this.pinned.set(path, earlierPin);
      else this.pinned.delete(path);
      if (!holder) return;
      this.given.byName.set(holder);
      this.setPresent(holder, wasPresent);
    };
  }

  /** The real name meant by a new name for `file`: without the label, if it has one that stands for a folder. */
  withoutLabel(name: string, file: FloatingFile): string {
    if (file.name === file.realName) return name;
    const readings = [...labelReadings(name)];
    const reading =
      readings.find(({ label }) => label === file.label) ??
      readings.find(({ label }) => this.given.labels.includes(label) && !file.realName.includes(` (${label})`));
    return reading?.name ?? name;
  }

  private async settle(files: FloatingFile[], isFirst: boolean): Promise<readonly FloatingFile[]> {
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
    if (isFirst && count === this.count) this.firstFiles = files;
    return files;
  }

  private isClashing(name: string): boolean {
    return this.given.clashing.get(name) !== undefined;
  }

  private setPresent(file: FloatingFile, present: boolean): void {
    if (present !== file.present) this.presentCount += present ? 1 : -1;
    this.firstFiles = undefined;
    file.state = present ? 'present' : 'gone';
  }
}
