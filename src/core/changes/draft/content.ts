import { Revision } from '../../edits/revision';
import type { RealFile } from '../../storage/identity';
import { present } from '../../util/collections';
import { isUntitled, type World } from '../editors';
import type { TextPart } from '../parts';
import { decodeFile } from '../text/encodings';
import {
  assertMayHoldText,
  closedSnapshot,
  isDirty,
  readSnapshot,
  snapshotOf,
  type TextSnapshot,
} from '../text/snapshot';
import type { PlannedPart } from './plannedPart';

/** A file's text with the edits that a draft has for it. Immutable, so that a copy of the file can go on from it. */
export interface EditedText {
  /** The file as it is now. */
  readonly snapshot: TextSnapshot;
  readonly revision: Revision;
  /** The line end that an editor gives all new lines, where the revision starts from unsaved text. */
  readonly editorLineEnd: string | undefined;
  readonly saveMode: NonNullable<TextPart['saveMode']>;
  /** The last part that edited it, and so back to the first. */
  readonly last?: EditingPart;
}

export interface EditingPart {
  readonly planned: PlannedPart;
  readonly stepCount: number;
  readonly previous: EditingPart | undefined;
}

export function unedited(snapshot: TextSnapshot): EditedText {
  const editorLineEnd = isDirty(snapshot) ? snapshot.document?.lineEnd : undefined;
  return { snapshot, revision: Revision.of(snapshot.slices), editorLineEnd, saveMode: 'keep' };
}

export function partsEditing({ last }: EditedText): EditingPart[] {
  const parts: EditingPart[] = [];
  for (let part = last; part; part = part.previous) parts.push(part);
  return parts.reverse();
}

/** What all the names of one file share. What is on disk is read when it is first asked for. */
export class Content {
  mode: number | undefined;
  /** Bytes that the draft has put there. Edits come on top of them, after all else. */
  written: Uint8Array | undefined;
  /** Of a link that the draft makes. */
  target: string | undefined;
  /** Set once it has edits. */
  edited: EditedText | undefined;
  /** The last part that has written it whole, or should have changed it and could not. */
  settledBy: PlannedPart | undefined;
  private bytesOnDisk: Promise<Uint8Array> | undefined;
  private targetOnDisk: Promise<string> | undefined;
  private unedited: Promise<EditedText> | undefined;
  private isSearched = false;

  /** @param origin The first of its names that was met; undefined for what the draft makes. */
  constructor(
    private readonly world: World,
    readonly origin?: RealFile,
  ) {
    this.mode = origin?.stat?.mode;
  }

  get size(): number {
    return this.written?.length ?? this.origin?.stat?.size ?? 0;
  }

  /** Without the edits. */
  async bytes(): Promise<Uint8Array> {
    return this.written ?? this.originalBytes();
  }

  originalBytes(): Promise<Uint8Array> {
    const { location, stat } = present(this.origin);
    return (this.bytesOnDisk ??= this.world.disk.readFile(location, stat?.size));
  }

  async linkTarget(): Promise<string> {
    return this.target ?? (this.targetOnDisk ??= this.world.disk.readLink(present(this.origin).location));
  }

  /** @param location Where it is in the draft. Settles the encoding of a file that the draft makes. */
  async text(location: string): Promise<EditedText> {
    const text = await (this.unedited ??= this.snapshot(location).then(unedited));
    return this.edited ?? text;
  }

  /** @param encoding That of text which the draft itself has encoded, and so need not guess. */
  write(bytes: Uint8Array, encoding?: string): void {
    const file = encoding === undefined ? undefined : decodeFile(bytes, encoding);
    this.written = bytes;
    this.edited = undefined;
    this.unedited = file && Promise.resolve(unedited(closedSnapshot(file)));
  }

  /** Spares the read of a file in which a search has just found these bytes. */
  assume(bytes: Uint8Array): void {
    this.isSearched = true;
    this.bytesOnDisk ??= Promise.resolve(bytes);
  }

  /** With what has been read of it, and nothing that a draft has done. */
  asOnDisk(): Content {
    const content = new Content(this.world, this.origin);
    content.bytesOnDisk = this.bytesOnDisk;
    content.unedited = this.written ? undefined : this.unedited;
    return content;
  }

  /** Lets go of what was read of a file that the draft does not change. */
  release(): void {
    if (!this.edited && !this.written) this.bytesOnDisk = this.unedited = undefined;
  }

  private async snapshot(location: string): Promise<TextSnapshot> {
    const { origin, world, written } = this;
    if (isUntitled(location)) return readSnapshot(world, location);
    assertMayHoldText(location, 'file', this.size);
    return snapshotOf(
      world,
      origin?.location ?? location,
      await this.bytes(),
      written ? undefined : origin,
      this.isSearched,
    );
  }
}
