import * as vscode from 'vscode';
import { locationsOf } from '../../core/changes/operations';
import type { Disk } from '../../core/storage/disk';
import { refuse } from '../../core/storage/errors';
import type { ChangeService } from './changeService';

const mostRemembered = 10_000;

/** Remembers what files were like when they were last read through Refold, to notice a change that the reader has missed. */
export class Sightings {
  private readonly seen = new Map<string, string>();
  private readonly disk: Disk;

  constructor(changes: ChangeService) {
    this.disk = changes.disk;
    changes.follow((operations, write) =>
      write().finally(() => operations.flatMap(locationsOf).forEach((location) => this.forget(location))),
    );
  }

  async see(location: string): Promise<void> {
    const signature = await this.signatureOf(location);
    this.seen.delete(location);
    if (signature !== undefined) this.seen.set(location, signature);
    if (this.seen.size > mostRemembered) this.forget(this.seen.keys().next().value);
  }

  /** For a caller that has looked at the file's state itself. */
  forget(location: string | undefined): void {
    if (location !== undefined) this.seen.delete(location);
  }

  async hasChanged(location: string): Promise<boolean> {
    const before = this.seen.get(location);
    return before !== undefined && before !== ((await this.signatureOf(location)) ?? before);
  }

  /** Asks the user if the file has changed unseen, and throws unless they agree. */
  async confirm(location: string | undefined, action: 'Overwrite' | 'Delete'): Promise<void> {
    if (location === undefined || !(await this.hasChanged(location))) return;
    const detail = `${location}\nhas changed on disk since it was read. Its present content is kept in Refold's history.`;
    const answer = await vscode.window.showWarningMessage(
      `${action} '${this.disk.paths.name(location)}' anyway?`,
      { modal: true, detail },
      action,
    );
    if (!answer) refuse(`'${location}' has changed on disk since it was read, and was left as it is. Read it again.`);
  }

  private signatureOf(location: string): Promise<string | undefined> {
    return this.disk.stat(location).then(
      ({ modified, size }) => `${modified} ${size}`,
      () => undefined,
    );
  }
}
