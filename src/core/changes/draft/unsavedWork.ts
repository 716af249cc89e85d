import type { RealFile } from '../../storage/identity';
import { getOrCreate, present } from '../../util/collections';
import type { UnsavedEditor, World } from '../editors';
import { unsaved } from '../problems';
import type { DraftTree } from './tree';

/** The editors that had unsaved work at one moment. */
export class UnsavedWork {
  private readonly byKey = new Map<string, UnsavedEditor[]>();
  private readonly byPlace = new Map<string, UnsavedEditor[]>();
  private readonly gone: readonly string[];

  constructor(editors: readonly UnsavedEditor[]) {
    this.gone = editors.flatMap(({ file, gone }) => (gone ? file.location : []));
    for (const editor of editors) {
      getOrCreate(this.byKey, editor.file.key, () => []).push(editor);
      for (const place of editor.way) getOrCreate(this.byPlace, place, () => []).push(editor);
    }
  }

  /** Those of a file, under any of its names. */
  in(file: RealFile | undefined): readonly UnsavedEditor[] {
    return (file && this.byKey.get(file.key)) ?? [];
  }

  /** Those that reach their file by this name: its own, that of a folder above it, or that of a link to either. */
  through(name: Pick<RealFile, 'place'> | undefined): readonly UnsavedEditor[] {
    return (name && this.byPlace.get(name.place)) ?? [];
  }

  /**
   * Throws unless all of them can follow a move. Only text can be taken along, only one for each file that is there,
   * and only to where it can be edited.
   */
  assertCanFollow({ disk: { paths }, editors }: World, moved: RealFile | undefined, to: string): void {
    for (const { text, file, gone } of this.through(moved)) {
      if (!text || gone || this.in(file).length > 1) throw unsaved(file.location, 'would be moved');
      const names = paths.exact.below(present(moved).location, file.location);
      if (names && editors.isLocked(paths.resolve(to, ...names)))
        throw unsaved(file.location, 'would be moved to where files.readonlyInclude bars editing');
    }
  }

  /**
   * An editor may still hold the text of a file that is gone, and saving it would overwrite what takes its name.
   * Throws if what has just come to a location has brought such a name back.
   */
  async assertNoneIsHeld({ disk }: World, tree: DraftTree, location: string): Promise<void> {
    for (const held of this.gone)
      if (disk.paths.contains(location, held) && (await tree.find(held, false)).node)
        throw unsaved(held, 'would be made anew');
  }
}
