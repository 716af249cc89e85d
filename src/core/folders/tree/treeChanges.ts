import type { Paths } from '../../storage/paths';
import { forEachPaced } from '../../util/async';
import { getOrCreate } from '../../util/collections';
import type { Directory, Flattening } from './directory';
import type { FilesOf } from './flatNames';
import type { Member, ShownPath, TreeDelta } from './member';

interface FlatChanges {
  readonly added: FilesOf[];
  readonly removed: FilesOf[];
  readonly changed: FilesOf[];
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

  files(kind: TreeDelta['kind'], directory: Directory, names: readonly string[]): void {
    if (names.length === 0) return;
    if (!directory.flat) return this.ordinary(kind, directory, names, 'file');
    const { folder, source } = directory.flat;
    getOrCreate(this.flat, folder, () => ({ added: [], removed: [], changed: [] }))[kind].push({ source, names });
  }

  folder(kind: TreeDelta['kind'], parent: Directory, name: string): void {
    if (!parent.flat) this.ordinary(kind, parent, [name], 'folder');
  }

  /** Brings the names up to date, and returns what that changes for whoever has listed the folders. */
  async commit(): Promise<TreeDelta[]> {
    for (const [folder, { added, removed, changed }] of this.flat) {
      const { names, scanned } = folder;
      const path = [...this.entryPath, ...folder.root.path];
      const report = (kind: TreeDelta['kind'], member: Member): void => this.report(kind, path, member);
      await forEachPaced(removed, (files) => names.remove(files).forEach((file) => report('removed', file)));
      const arrived = await names.add(added);
      if (scanned) await forEachPaced(arrived, (file) => report('added', file));
      for (const { source, names: realNames } of changed) {
        for (const file of realNames.map((realName) => names.find(source, realName))) if (file) report('changed', file);
      }
    }
    return this.deltas;
  }

  private ordinary(kind: TreeDelta['kind'], parent: Directory, names: readonly string[], type: Member['type']): void {
    const path = [...this.entryPath, ...parent.path];
    for (const name of names) this.report(kind, path, ordinaryMember(this.paths, parent.location, name, type));
  }

  private report(kind: TreeDelta['kind'], parent: ShownPath, member: Member): void {
    this.deltas.push({
      kind,
      path: [...parent, member.name],
      member,
      what: kind === 'changed' ? 'content' : undefined,
    });
  }
}
