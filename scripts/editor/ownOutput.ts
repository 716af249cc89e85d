/** Sets our lines apart from all else that the workbench logs. */
export const ownOutput = '[refold]';

/** Prints to the terminal, from a plain process or from inside the editor. */
export function print(line: string): void {
  if (process.env.VSCODE_ESM_ENTRYPOINT?.endsWith('extensionHostProcess')) console.log(ownOutput, line);
  else console.log(line);
}
