import * as vscode from 'vscode';
import type { Buffers, TextBuffer } from '../../api/buffers';
import { realFileAt } from '../../core/changes/editors';
import { getOrCreate } from '../../core/util/collections';
import { disposeAll, Emitter } from '../../core/util/events';
import { logError } from '../platform/log';
import { FileBuffer, type BufferWorld } from './buffer';

/** Hands out one buffer for each real file, and keeps it for as long as anyone is connected. */
export class BufferManager implements Buffers, vscode.Disposable {
  private readonly encodings = new Emitter<string>();
  /** Tells the location of a closed file whose buffer was given another encoding. */
  readonly onDidChangeEncoding = this.encodings.event;
  private readonly connected = new Map<string, { buffer: FileBuffer; started: Promise<void>; count: number }>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      const buffer = this.bufferOf(document);
      buffer?.tell();
      if (!document.isDirty) buffer?.update(false).catch(logError);
    }),
    vscode.workspace.onDidSaveTextDocument((document) => void this.bufferOf(document)?.update(true).catch(logError)),
    vscode.workspace.onDidCloseTextDocument((document) => void this.bufferOf(document)?.update(false).catch(logError)),
    vscode.workspace.onDidOpenTextDocument(async (document) => {
      if (this.connected.size > 0)
        await this.world.editors
          .catchUp()
          .then(() => this.bufferOf(document)?.update(false))
          .catch(logError);
    }),
  );

  constructor(
    private readonly world: BufferWorld,
    private readonly locate: (uri: vscode.Uri) => Promise<string>,
  ) {}

  get all(): TextBuffer[] {
    return [...this.connected.values()].map(({ buffer }) => buffer);
  }

  async connect(uri: vscode.Uri): Promise<TextBuffer> {
    const real = await realFileAt(this.world.disk, await this.locate(uri));
    const { location, place: key } = real;
    const connection = getOrCreate(this.connected, key, () => {
      const buffer: FileBuffer = new FileBuffer(this.world, real, () => this.release(key, buffer));
      buffer.onDidChange((aspects) => aspects.includes('encoding') && !buffer.open && this.encodings.fire(location));
      return { buffer, started: buffer.start(), count: 0 };
    });
    connection.count++;
    try {
      await connection.started;
      return connection.buffer;
    } catch (error) {
      connection.buffer.disconnect();
      throw error;
    }
  }

  async use<T>(uri: vscode.Uri, work: (buffer: TextBuffer) => T | Promise<T>): Promise<T> {
    const buffer = await this.connect(uri);
    try {
      return await work(buffer);
    } finally {
      buffer.disconnect();
    }
  }

  /** Call after Refold itself has written at these locations: that puts no buffer out of sync. */
  async follow(locations: readonly string[]): Promise<void> {
    const paths = this.world.disk.paths.exact;
    const touched = [...this.connected.values()].filter(
      ({ buffer }) => buffer.real.stat?.hardLinked || locations.some((each) => paths.contains(each, buffer.location)),
    );
    await Promise.all(touched.map(({ buffer }) => buffer.update(true).catch(logError)));
  }

  dispose(): void {
    disposeAll([this.listeners, ...[...this.connected.values()].map(({ buffer }) => buffer)]);
  }

  private release(key: string, buffer: FileBuffer): void {
    const connection = this.connected.get(key);
    if (connection?.buffer !== buffer || --connection.count > 0) return;
    this.connected.delete(key);
    buffer.dispose();
  }

  private bufferOf(document: vscode.TextDocument): FileBuffer | undefined {
    const shown = this.connected.size > 0 ? this.world.editors.documents.shownBy(document.uri) : undefined;
    return shown && this.connected.get(shown.file.place)?.buffer;
  }
}
