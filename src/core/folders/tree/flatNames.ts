import { foldName, type Paths } from '../../storage/paths';
import { forEachPaced, Queue, sortedPaced, tinySteps } from '../../util/async';
import { byCodeUnits, getOrCreate } from '../../util/collections';
import { hashOf, KeyTable } from './nameTable';
import { labelReadings, withLabel, type ConflictStyle } from './conflictNames';
import type { Member } from './member';

/** A real folder at or below a flattened one. All of its files share this object. */
export class FlatSource {
  /** @param path The way from the flattened folder, with slashes; empty for that folder itself. */
  constructor(
    readonly paths: Paths,
    readonly location: string,
    readonly path: string,
  ) {}

  /** What its files get in a clash. Unlike `replaceAll`, `join` gives one string and not a tree of them. */
  get label(): string {
    return this.path === '' ? this.paths.name(this.location) || 'root' : this.path.split('/').join('-');
  }
}

/** There may be a million of these, so each holds no more than it must. */
export class FloatingFile implements Member {
  /** @param state `arriving` and `displaced` occur only within `FlatNames.add`. */
  constructor(
    readonly name: string,
    readonly realName: string,
    readonly source: FlatSource,
    public state: 'arriving' | 'displaced' | 'present' | 'gone' = 'gone',
  ) {}

  get present(): boolean {
    return this.state === 'present';
  }

  get type(): 'file' {
    return 'file';
  }

  get kind(): 'floating' {
    return 'floating';
  }

  /** Undefined if it shows under its real name. */
  get label(): string | undefined {
    const { name, realName } = this;
    return name === realName ? undefined : [...labelReadings(name)].find((each) => each.name === realName)?.label;
  }

  get location(): string {
    return this.source.paths.child(this.source.location, this.realName);
  }
}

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
  /** The real names of those that need a label. */
  readonly losers: Map<FlatSource, string[]>;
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
  private readonly byKey = new KeyTable<FloatingFile>(({ name }) => this.key(name));
  /** Plain names that are kept for a file directly in the folder, because several files below have them. */
  private readonly clashing = new KeyTable<string>((key) => key);
  /** Files whose name the user chose, by their path. */
  private readonly pinned = new Map<string, FloatingFile>();
  private readonly labels = new Set<string>();
  private readonly queue = new Queue();
  private presentCount = 0;

  constructor(
    private readonly style: ConflictStyle,
    private readonly ignoreCase: boolean,
  ) {}

  get count(): number {
    return this.presentCount;
  }

  /** Waits for an `add` that is under way. */
  files(): Promise<FloatingFile[]> {
    return this.queue.run(async () => {
      const files = new Array<FloatingFile>(this.count);
      let count = 0;
      await forEachPaced(this.byKey.values, (file) => file?.present && (files[count++] = file), tinySteps);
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
    return this.isClashing(this.key(realName));
  }

  /** The file that holds this name or one that folds alike, be it present or gone. */
  holderOf(name: string): FloatingFile | undefined {
    return this.byKey.get(this.key(name));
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
      const key = this.key(attempt === 0 ? realName : this.labelled(realName, source.label, attempt));
      const holder = this.byKey.get(key);
      if (holder?.realName === realName && holder.source.path === source.path) return holder;
      if (!holder && !this.isClashing(key)) return undefined;
    }
  }

  /** Names files that have arrived together. Returns those that were not present before. */
  add(arrivals: readonly FilesOf[]): Promise<FloatingFile[]> {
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
  addAsFound(walk: (found: (files: FilesOf) => void) => Promise<boolean>): Promise<FloatingFile[]> {
    return this.queue.run(async () => {
      const batch: Batch = { fresh: this.byKey.values.length === 0, files: [], losers: new Map(), clashes: [] };
      let whole = false;
      try {
        whole = await walk(({ source, names }) =>
          this.claim(source, source.path === '' ? names.toSorted() : names, batch),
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
      forEachPaced(this.byKey.values, (file) => file && this.setPresent(file, false), tinySteps),
    );
  }

  /**
   * Keeps a name that the user chose for a file that is not present yet. If a present file holds that name, it must be
   * the one being renamed.
   * Returns a function that takes the choice back.
   */
  pin(name: string, source: FlatSource, realName: string): () => void {
    const [key, path] = [this.key(name), `${source.path}/${realName}`];
    const [holder, earlierPin] = [this.byKey.get(key), this.pinned.get(path)];
    const holderPath = holder && `${holder.source.path}/${holder.realName}`;
    if (holderPath && this.pinned.get(holderPath) === holder) this.pinned.delete(holderPath);
    const wasPresent = holder?.present === true;
    if (holder) this.setPresent(holder, false);
    const file = new FloatingFile(name, realName, source);
    this.byKey.set(key, file);
    this.pinned.set(path, file);
    return () => {
      if (file.present) return;
      if (earlierPin) this.pinned.set(path, earlierPin);
      else this.pinned.delete(path);
      if (!holder) return;
      this.byKey.set(key, holder);
      this.setPresent(holder, wasPresent);
    };
  }

  /** The real name meant by a new name for `file`: without the label, if it has one that stands for a folder. */
  withoutLabel(name: string, file: FloatingFile): string {
    if (file.name === file.realName) return name;
    const readings = [...labelReadings(name)];
    const reading =
      readings.find(({ label }) => label === file.label) ??
      readings.find(({ label }) => this.labels.has(label) && !file.realName.includes(` (${label})`));
    return reading?.name ?? name;
  }

  private async withdraw({ files, clashes }: Batch): Promise<void> {
    await forEachPaced(
      files,
      ({ state, name }) => state === 'arriving' && this.byKey.delete(this.key(name)),
      tinySteps,
    );
    for (const key of clashes) this.clashing.delete(key);
  }

  /** Labels come after all plain names, so that a real `f (a)` is never displaced by the label of `a/f`. */
  private async settle(batch: Batch): Promise<FloatingFile[]> {
    const sources = await sortedPaced([...batch.losers.keys()], (a, b) => byCodeUnits(a.path, b.path));
    await forEachPaced(sources, (source) => {
      const { label } = source;
      this.labels.add(label);
      for (const realName of inOrder(batch.losers.get(source) ?? []))
        batch.files.push(this.takeLabelledName(source, label, realName));
    });
    const { files } = batch;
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
    return files;
  }

  /** Gives each file its plain name if that is free. Two from below that arrive together and want one both lose it. */
  private claim(source: FlatSource, names: readonly string[], { fresh, files, losers, clashes }: Batch): void {
    const own: string[] = [];
    for (const realName of names) {
      const known = fresh ? undefined : this.find(source, realName);
      if (known) {
        if (!known.present) files.push(known);
        continue;
      }
      const key = this.key(realName);
      const hash = hashOf(key);
      const clashed = this.isClashing(key, hash);
      const reserved = clashed && source.path !== '';
      const holder = reserved ? undefined : this.byKey.get(key, hash);
      if (!holder && !reserved) {
        const file = this.newFile(realName, realName, source, 'arriving');
        this.byKey.set(key, file, hash);
        files.push(file);
        continue;
      }
      if (!clashed) {
        this.clashing.set(key, key, hash);
        clashes.push(key);
      }
      own.push(realName);
      if (holder?.state !== 'arriving' || holder.source.path === '') continue;
      holder.state = 'displaced';
      this.byKey.delete(key);
      getOrCreate(losers, holder.source, () => []).push(holder.realName);
    }
    // Unlike `push`, `concat` leaves no spare room in a list that is kept.
    if (own.length > 0) losers.set(source, own.concat(losers.get(source) ?? []));
  }

  private takeLabelledName(source: FlatSource, label: string, realName: string): FloatingFile {
    for (let attempt = 1; ; attempt++) {
      const name = this.labelled(realName, label, attempt);
      const key = this.key(name);
      const hash = hashOf(key);
      if (this.byKey.get(key, hash) || this.isClashing(key, hash)) continue;
      const file = this.newFile(name, realName, source, 'gone');
      this.byKey.set(key, file, hash);
      return file;
    }
  }

  /**
   * V8 learns that the objects of a literal last, and then makes them among the old ones. Those of `new` it copies twice,
   * which is a third of each pause in a large scan. In a smaller one, setting the prototype would cost more.
   */
  private newFile(name: string, realName: string, source: FlatSource, state: FloatingFile['state']): FloatingFile {
    return this.byKey.values.length < largeScan
      ? new FloatingFile(name, realName, source, state)
      : (Object.setPrototypeOf({ name, realName, source, state }, FloatingFile.prototype) as FloatingFile);
  }

  private isClashing(key: string, hash?: number): boolean {
    return this.clashing.get(key, hash) !== undefined;
  }

  private labelled(realName: string, label: string, attempt: number): string {
    return withLabel(realName, attempt === 1 ? label : `${label} ${attempt}`, this.style);
  }

  private setPresent(file: FloatingFile, present: boolean): void {
    if (present !== file.present) this.presentCount += present ? 1 : -1;
    file.state = present ? 'present' : 'gone';
  }
}

/** Names mostly come in order, and to sort even a few takes a buffer many times their size. */
function inOrder(names: string[]): string[] {
  return names.every((name, index) => index === 0 || (names[index - 1] as string) <= name) ? names : names.sort();
}
