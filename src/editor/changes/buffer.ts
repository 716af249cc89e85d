import * as vscode from 'vscode';
import type { BufferAspect, TextBuffer } from '../../api/buffers';
import { isUntitled, realFileAt } from '../../core/changes/editors';
import type { ChangeEngine } from '../../core/changes/engine';
import { sameBytes } from '../../core/changes/operations';
import { assertOk } from '../../core/changes/problems';
import { encodeFile, isKnownEncoding, type DecodedFile } from '../../core/changes/text/encodings';
import { readSnapshot } from '../../core/changes/text/snapshot';
import { lineEndsOf, sameLines, type LineEnd } from '../../core/edits/lines';
import type { Disk } from '../../core/storage/disk';
import { refuse } from '../../core/storage/errors';
import type { RealFile } from '../../core/storage/identity';
import { watchLocation } from '../../core/storage/watchLocation';
import { Coalescer, Queue } from '../../core/util/async';
import { disposeAll, type Disposable } from '../../core/util/events';
import { stampOf } from '../../core/util/stamps';
import { revertDocument } from '../platform/documentCommands';
import { logError } from '../platform/log';
import { uriOfLocation } from '../platform/uris';
import type { EditorAdapter } from './editorAdapter';
import { openInEncoding } from './reloading';

export interface BufferWorld {
  readonly disk: Disk;
  readonly editors: EditorAdapter;
  readonly engine: ChangeEngine;
}

const aspects: readonly BufferAspect[] = [
  'text',
  'encoding',
  'lineEnds',
  'languageId',
  'open',
  'dirty',
  'readOnly',
  'deleted',
  'outOfSync',
];

export class FileBuffer implements TextBuffer {
  readonly uri: vscode.Uri;
  readonly location: string;
  private readonly changes = new vscode.EventEmitter<readonly BufferAspect[]>();
  readonly onDidChange = this.changes.event;
  readOnly = false;
  deleted = false;
  outOfSync = false;

  /** The file as it was when the buffer last agreed with the disk. */
  private file: DecodedFile | undefined;
  private told = new Map<BufferAspect, string>();
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.update(false).catch(logError));
  private watch: Disposable | undefined;

  constructor(
    private readonly world: BufferWorld,
    public real: RealFile,
    readonly disconnect: () => void,
  ) {
    this.location = real.location;
    this.uri = uriOfLocation(real.location);
  }

  get text(): string {
    return this.document?.getText() ?? this.file?.text ?? '';
  }

  get encoding(): string {
    return this.document?.encoding ?? this.file?.encoding ?? 'utf8';
  }

  get lineEnds(): LineEnd[] {
    return lineEndsOf(this.text);
  }

  get languageId(): string {
    return this.document?.languageId ?? this.world.editors.settings.languageOf(this.location);
  }

  get stamp(): string {
    return stampOf(this.text);
  }

  get open(): boolean {
    return this.document !== undefined;
  }

  get dirty(): boolean {
    return this.document?.isDirty ?? false;
  }

  private get document(): vscode.TextDocument | undefined {
    const all = this.world.editors.documents.allOf(this.real);
    return all.find(({ isDirty }) => isDirty) ?? all[0];
  }

  /** Throws if the file cannot be read as text. */
  async start(): Promise<void> {
    await this.world.editors.catchUp();
    this.file = (await readSnapshot(this.world, this.location)).file;
    if (!isUntitled(this.location))
      this.watch = watchLocation(this.world.disk, this.location, () => this.coalescer.request());
    await this.update(false);
  }

  async save(): Promise<void> {
    if (this.dirty) await this.world.editors.save(this.location, true);
    await this.update(false);
  }

  async revert(): Promise<void> {
    const { document } = this;
    if (document?.isDirty) await revertDocument(document, () => true);
    await this.resynchronize();
  }

  async resynchronize(): Promise<void> {
    if (this.dirty) refuse(`'${this.location}' has unsaved edits. Save or revert it first.`);
    await this.world.editors.reload([this.location]);
    await this.update(true);
  }

  async setEncoding(encoding: string, { convert = false } = {}): Promise<void> {
    const { location, world } = this;
    if (!isKnownEncoding(encoding))
      refuse(`'${encoding}' is no encoding that VS Code knows. Use a value of the files.encoding setting.`);
    if (this.dirty && this.file) refuse(`'${location}' has unsaved edits. Save or revert it first.`);
    if (convert && this.file) {
      if (this.file.lossy)
        refuse(
          `'${location}' has bytes that are not valid ${this.file.encoding}, which converting would lose. Set its real encoding first.`,
        );
      const parts = [
        {
          kind: 'write',
          location,
          bytes: encodeFile(this.file.text, encoding, location),
          stamp: stampOf(this.file.bytes),
        } as const,
      ];
      assertOk(
        await world.engine.perform({ name: `Convert ${world.disk.paths.name(location)} to ${encoding}`, parts }),
      );
    }
    world.editors.settings.chosenEncodings.set(location, encoding);
    await world.editors.catchUp();
    if (this.document) await openInEncoding(world.disk, this.document.uri, encoding);
    await this.update(true);
  }

  /** Looks at the editor and the disk, and tells what has changed. `adopt` takes on what the disk has now. */
  update(adopt: boolean): Promise<void> {
    return this.queue.run(async () => {
      const { location, world } = this;
      await world.editors.catchUp();
      const { stat } = (this.real = await realFileAt(world.disk, location));
      const now = stat && (await readSnapshot(world, location).catch(() => undefined))?.file;
      const editorAgrees = now !== undefined && this.document?.isDirty === false && sameLines(this.text, now.text);
      if (now && (editorAgrees || (adopt && !this.dirty))) this.file = now;
      this.deleted = isUntitled(location) ? !this.open : stat === undefined;
      this.readOnly = stat?.readOnly ?? false;
      this.outOfSync = !isUntitled(location) && !sameBytes(now?.bytes, this.file?.bytes);
      this.tell();
    });
  }

  /** For a change in the editor alone, which needs no look at the disk. */
  tell(): void {
    const now = new Map(aspects.map((aspect) => [aspect, String(this[aspect])]));
    const changed = aspects.filter((aspect) => this.told.has(aspect) && this.told.get(aspect) !== now.get(aspect));
    this.told = now;
    if (changed.length > 0) this.changes.fire(changed);
  }

  dispose(): void {
    this.world.editors.settings.chosenEncodings.delete(this.location);
    disposeAll([this.watch, this.coalescer, this.changes]);
  }
}
