import type * as vscode from 'vscode';
import type { FileEdit } from '../../core/folders/definition/editFoldersFile';
import { checkedEdit } from '../../core/folders/definition/checkedEdit';
import { refuse } from '../../core/storage/errors';

export type States = Pick<vscode.ExtensionContext, 'workspaceState' | 'globalState'>;

/** The entries of one workspace folder that are kept for this user only: the text of a folders file, in VS Code's state. */
export class PersonalStore {
  private readonly key: string;
  private handingOver = false;

  constructor(
    private readonly states: States,
    folder: vscode.Uri,
  ) {
    this.key = `personalEntries ${folder.toString()}`;
  }

  /** Empty if there are none. */
  async read(): Promise<string> {
    const { workspaceState, globalState } = this.states;
    const handedOver = globalState.get<string>(this.key);
    if (handedOver !== undefined && !this.handingOver) {
      await workspaceState.update(this.key, workspaceState.get(this.key) ?? handedOver);
      await globalState.update(this.key, undefined);
    }
    return workspaceState.get(this.key, '');
  }

  async edit(edit: FileEdit): Promise<void> {
    const refuseEdit = (cause: string): never => refuse(`Your own entries were left as they are. ${cause}`);
    await this.states.workspaceState.update(this.key, checkedEdit(await this.read(), edit, refuseEdit));
  }

  /** Call before a single folder becomes a workspace, which in a browser starts with an empty state. */
  async handOver(): Promise<void> {
    const text = await this.read();
    this.handingOver = true;
    await this.states.globalState.update(this.key, text || undefined);
  }
}
