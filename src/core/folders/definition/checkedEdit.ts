import type { FileProblem } from './checkFoldersFile';
import type { FileEdit } from './editFoldersFile';
import { parseFoldersFile } from './parseFoldersFile';

/** Edits the text of a folders file, unless it has an error before or after. */
export function checkedEdit(text: string, edit: FileEdit, refuseEdit: (cause: string) => never): string {
  const before = firstError(text);
  if (before)
    refuseEdit(`Correct line ${text.slice(0, before.offset).split(/\r\n?|\n/).length} first: ${before.message}`);
  const edited = edit(text);
  const after = firstError(edited);
  return after ? refuseEdit(after.message) : edited;
}

function firstError(text: string): FileProblem | undefined {
  return parseFoldersFile(text).problems.find(({ severity }) => severity === 'error');
}
