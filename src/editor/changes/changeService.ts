import * as vscode from 'vscode';
import { ChangeEngine } from '../../core/changes/engine';
import { RecordStore } from '../../core/changes/journal/recordStore';
import { locationsOf, type AnyOperation } from '../../core/changes/operations';
import type { Result } from '../../core/changes/problems';
import type { Disk } from '../../core/storage/disk';
import { RescueStore } from '../../core/storage/rescueStore';
import { counted } from '../../core/util/words';
import { FileSettings } from '../platform/fileSettings';
import { log } from '../platform/log';
import { EditorAdapter } from './editorAdapter';
import { HookRunner } from './hookRunner';
import { undoScope } from './undoScope';

/** Sees to what must happen before and after the writing of a change. It must call `write` once. */
export type Follower = (operations: readonly AnyOperation[], write: () => Promise<Result>) => Promise<Result>;

/** The change engine, set up for this window. */
export class ChangeService implements vscode.Disposable {
  readonly editors: EditorAdapter;
  readonly store: RecordStore;
  readonly rescue: RescueStore;
  readonly hooks: HookRunner;
  readonly engine: ChangeEngine;
  private readonly followers: Follower[] = [];

  /**
   * @param storage The extension's own folder, which all windows share.
   * @param memory This workspace's own.
   */
  constructor(
    readonly disk: Disk,
    readonly storage: string,
    memory: vscode.Memento,
  ) {
    this.editors = new EditorAdapter(disk, new FileSettings());
    this.store = new RecordStore(disk.paths.child(storage, 'store'));
    this.rescue = new RescueStore(disk, disk.paths.child(this.store.folder, 'rescued'));
    this.follow(async (operations, write) => {
      const result = await write();
      const what = counted(operations.length, 'operation');
      if (result.ok) log().info(`Did ${what}, the first at ${operations.flatMap(locationsOf)[0]}`);
      else log().warn([`Took back ${what}:`, ...result.problems.map(({ message }) => message)].join('\n'));
      return result;
    });
    this.hooks = new HookRunner(disk, this.rescue);
    this.engine = new ChangeEngine({
      disk,
      editors: this.editors,
      store: this.store,
      scope: undoScope(memory, this.editors.documents),
      intercept: (operation, standard) => this.hooks.run(operation, standard),
      around: (operations, write) =>
        this.followers.reduce<() => Promise<Result>>((inner, follower) => () => follower(operations, inner), write)(),
    });
  }

  follow(follower: Follower): void {
    this.followers.push(follower);
  }

  dispose(): void {
    this.editors.settings.dispose();
  }
}
