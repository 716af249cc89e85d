import type { RealFile } from '../../storage/identity';
import { getOrCreate } from '../../util/collections';
import type { UnsavedEditor } from '../editors';
import { unsaved } from '../problems';

/** The editors that had unsaved work at one moment. */
export class UnsavedWork {
  private readonly byKey = new Map<string, UnsavedEditor[]>();
  private readonly byPlace = new Map<string, UnsavedEditor[]>();

  constructor(editors: readonly UnsavedEditor[]) {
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

  /** Throws unless all of them can follow a move. Only text can be taken along, and only one for each file that is there. */
  assertCanFollow(moved: RealFile | undefined): void {
    const stuck = this.through(moved).find(({ text, file, gone }) => !text || gone || this.in(file).length > 1);
    if (stuck) throw unsaved(stuck.file.location, 'would be moved');
  }
}
