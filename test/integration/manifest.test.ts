import assert from 'node:assert/strict';
import * as vscode from 'vscode';

describe('The manifest', () => {
  it('offers only commands that are registered', async () => {
    const { commands, menus, keybindings } = vscode.extensions.getExtension('refold.refold').packageJSON.contributes;
    const registered = new Set(await vscode.commands.getCommands());
    const offered = [...commands, ...Object.values(menus).flat(), ...keybindings].flatMap(
      ({ command }) => command ?? [],
    );
    assert.deepEqual(
      offered.filter((command) => !registered.has(command)),
      [],
    );
  });
});
