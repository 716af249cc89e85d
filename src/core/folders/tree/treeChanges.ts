import type { Paths } from '../../storage/paths';
import { forEachPaced } from '../../util/async';
import { getOrCreate } from '../../util/collections';
import type { Directory, Flattening } from './directory';
import type { FilesOf } from './flatNames';
import type { Member, ShownPath, TreeDelta } from './member';

/** `replaced` is a file that went and came back between two readings. */
type Finding = TreeDelta['kind'] | 'replaced';

interface FlatChanges {
  readonly added: FilesOf[];
  readonly removed: FilesOf[];
  readonly changed: FilesOf[];
  readonly replaced: FilesOf[];
}

export function ordinaryMember(paths: Paths, parent: string, name: string, type: Member['type']): Member {
  return { name, type, kind: 'ordinary', location: paths.child(parent, name) };
}

/** Gathers what one round of readings found, so that files that arrive together are named together. */
export class TreeChanges {
  private readonly deltas: TreeDelta[] = [];
  private readonly flat = new Map<Flattening, FlatChanges>();

  constructor(
    private readonly paths: Paths,
    private readonly entryPath: ShownPath,
  ) {}

  files(kind: Finding, directory: Directory, names: readonly string[]): void {
    if (names.length === 0) return;
    if (!directory.flat) return this.ordinary(kind, directory, names, 'file');
    const { folder, source } = directory.flat;
    getOrCreate(this.flat, folder, () => ({ added: [], removed: [], changed: [], replaced: [] }))[kind].push({
      source,
      names,
    });
  }

  /** @param touched The names that were reported since the last reading; true if only the content changed. */
  compareFiles(
    directory: Directory,
    files: readonly string[],
    touched: ReadonlyMap<string, boolean> | undefined,
  ): void {
    const [before, after] = [new Set(directory.files), new Set(files)];
    const kept = [...(touched?.keys() ?? [])].filter((name) => before.has(name) && after.has(name));
    const findings: [Finding, string[]][] = [
      ['removed', directory.files.filter((name) => !after.has(name))],
      ['added', files.filter((name) => !before.has(name))],
      ['changed', kept.filter((name) => touched?.get(name))],
      ['replaced', kept.filter((name) => !touched?.get(name))],
    ];
    for (const [kind, names] of findings) this.files(kind, directory, names);
  }

  folder(kind: Finding, parent: Directory, name: string): void {
    if (!parent.flat) this.ordinary(kind, parent, [name], 'folder');
  }

  /** Brings the names up to date, and returns what that changes for whoever has listed the folders. */
  async commit(): Promise<TreeDelta[]> {
    for (const [folder, changes] of this.flat) {
      const { names, scanned } = folder;
      const path = [...this.entryPath, ...folder.root.path];
      const report = (kind: Finding, member: Member): void => this.report(kind, path, member);
      await forEachPaced(changes.removed, (files) => names.remove(files).forEach((file) => report('removed', file)));
      // The names outlive their tree, and may by now be another's.
      if (folder.root.disposed) continue;
      const arrived = await names.add(changes.added);
      if (scanned) await forEachPaced(arrived, (file) => report('added', file));
      for (const kind of ['changed', 'replaced'] as const) {
        await forEachPaced(changes[kind], ({ source, names: realNames }) => {
          for (const file of realNames.map((realName) => names.find(source, realName))) if (file) report(kind, file);
        });
      }
    }
    return this.deltas;
  }

  private ordinary(kind: Finding, parent: Directory, names: readonly string[], type: Member['type']): void {
    const path = [...this.entryPath, ...parent.path];
    for (const name of names) this.report(kind, path, ordinaryMember(this.paths, parent.location, name, type));
  }

  private report(kind: Finding, parent: ShownPath, member: Member): void {
    const path = [...parent, member.name];
    if (kind === 'added' || kind === 'removed') this.deltas.push({ kind, path, member });
    else
      this.deltas.push({
        kind: 'changed',
        path,
        member,
        what: kind === 'replaced' ? ['replaced', 'content'] : ['content'],
      });
  }
}
