import { parsePatch, type StructuredPatch } from 'diff';
import { limits, megabytes } from '../limits';
import { messageOf, refuse } from '../storage/errors';

export interface PatchLine {
  readonly sign: ' ' | '+' | '-';
  /** With its line end, if it has one. */
  readonly text: string;
}

export interface Hunk {
  /** Where it says that it starts, from 0. */
  readonly line: number;
  readonly lines: readonly PatchLine[];
}

/** Paths are as the patch spells them, less the `a/` and `b/`. */
export interface FilePatch {
  /** Undefined for a new file. */
  readonly from: string | undefined;
  /** Undefined for a deleted one. */
  readonly to: string | undefined;
  /** For a plain diff, whose two names are of two copies of one file, undefined. */
  readonly transfer: 'move' | 'copy' | undefined;
  readonly hunks: readonly Hunk[];
  readonly executable: boolean | undefined;
  /** What it is that Refold cannot apply. */
  readonly unsupported: string | undefined;
}

/** The files of a patch, in one list for each commit of a series. Throws, naming the line, if it is broken. */
export function readPatch(source: string): FilePatch[][] {
  if (source.length > limits.patchBytes)
    refuse(`The patch is larger than the limit of ${megabytes(limits.patchBytes)}. Split it, or use git apply.`);
  let text = source.replace(/^\ufeff/, '');
  if (/^(?:diff |--- )[^\n]*\r\+\+\+ /m.test(text))
    refuse('The lines of this patch end in a lone CR. Save it with LF or CRLF line ends.');
  // A file's header ends in CRLF only if the whole patch has been converted.
  if (/^(?:diff --git |\+\+\+ )[^\n]*/m.exec(text)?.[0].endsWith('\r')) text = text.replaceAll('\r\n', '\n');
  if (/^(@@@ |diff --(cc|combined) )/m.test(text))
    refuse('This is the combined diff of a merge, which cannot be applied. Make the diff against one parent.');
  let linesBefore = 0;
  const commits = text.split(/^(?=From [\da-f]{40} )/m).map((commit) => {
    const parsed = parseCommit(commit, linesBefore);
    linesBefore += commit.split('\n').length - 1;
    const files = parsed.filter((file) => file.oldFileName !== undefined || file.hunks.length > 0);
    const ofTwoFolders = files.some(comparesTwoFolders);
    return files.map((file) => toFilePatch(file, ofTwoFolders));
  });
  if (commits.flat().length === 0)
    refuse('This is not a patch: it has no "diff --git" or "---" and "+++" lines. Make one with git diff or diff -u.');
  return commits;
}

function parseCommit(commit: string, linesBefore: number): StructuredPatch[] {
  // A mail's message and signature look like parts of a diff. Blanking them keeps the line numbers.
  const blank = (part: string): string => part.replace(/[^\n]+/g, '');
  const bare = commit
    .replace(/^From [\da-f]{40} [^]*?(?=^diff --git |$(?![^]))/m, blank)
    .replace(/\n-- ?\n\d[^\n]*\n*$/, '\n')
    .replace(/^GIT binary patch$/gm, 'Binary files differ');
  try {
    return parsePatch(bare.endsWith('\n') ? bare : `${bare}\n`);
  } catch (error) {
    const cause = messageOf(error)
      .slice(0, 200)
      .replace(/line (\d+)/, (_, line: string) => `line ${Number(line) + linesBefore}`);
    refuse(`The patch is broken: ${cause}. It may have been cut short or rewrapped; get it again.`);
  }
}

const firstFolder = /^(?!\.\.?[\\/])[^\\/:]+[\\/]/;

/** As `diff -r old new` does. Then all the paths of the patch start with such a folder. */
function comparesTwoFolders({ oldFileName = '', newFileName = '' }: StructuredPatch): boolean {
  const [old, fresh] = [oldFileName, newFileName].map(
    (name) => firstFolder.test(name) && name.replace(firstFolder, ''),
  );
  return old !== false && old === fresh && oldFileName !== newFileName;
}

function toFilePatch(file: StructuredPatch, ofTwoFolders: boolean): FilePatch {
  const { oldFileName, newFileName, oldMode, newMode } = file;
  if (oldFileName === undefined || newFileName === undefined)
    refuse('The patch has a hunk without "---" and "+++" lines that name its file. Add them.');
  if (file.hunks.some(({ oldStart }) => Number.isNaN(oldStart)))
    refuse(`The patch is broken: a hunk of '${newFileName}' has no "@@ -1,2 +1,2 @@" header. Get it again.`);
  // `diff -N` dates a file that is not there to 1970, in its own time zone.
  const absent = (name: string, header = ''): boolean =>
    name === '/dev/null' || /^(1970-01-01|1969-12-31) \d\d:\d\d:00/.test(header);
  const created =
    file.isCreate || (absent(oldFileName, file.oldHeader) && file.hunks.every(({ oldLines }) => oldLines === 0));
  const deleted =
    file.isDelete || (absent(newFileName, file.newHeader) && file.hunks.every(({ newLines }) => newLines === 0));
  if ((created && deleted) || ((created || deleted) && (file.isRename || file.isCopy)))
    refuse(`The patch is broken: its header for '${oldFileName}' contradicts itself. Get it again.`);
  const isPrefixed = (name: string): boolean => name === '/dev/null' || /^[abciwo12][\\/]/.test(name);
  const prefixed = isPrefixed(oldFileName) && isPrefixed(newFileName) && oldFileName !== newFileName;
  // Git always writes slashes, so a backslash is part of a name. Other tools on Windows separate with it.
  const strip = (name: string): string =>
    (prefixed || ofTwoFolders ? name.replace(firstFolder, '') : name).replaceAll('\\', file.isGit ? '\\' : '/');
  const modes = [oldMode, newMode];
  return {
    from: created ? undefined : strip(oldFileName),
    to: deleted ? undefined : strip(newFileName),
    transfer: file.isRename ? 'move' : file.isCopy ? 'copy' : undefined,
    hunks: file.hunks.map(({ oldStart, lines }) => ({ line: Math.max(oldStart - 1, 0), lines: toLines(lines) })),
    executable: newMode === undefined ? undefined : newMode === '100755',
    unsupported: file.isBinary
      ? 'binary content'
      : modes.includes('120000')
        ? 'a symbolic link'
        : modes.includes('160000')
          ? 'a submodule'
          : undefined,
  };
}

function toLines(lines: readonly string[]): PatchLine[] {
  return lines.flatMap((line, index) => {
    const sign = line.charAt(0) || ' ';
    return sign === '\\'
      ? []
      : { sign: sign as PatchLine['sign'], text: line.slice(1) + (lines[index + 1]?.startsWith('\\') ? '' : '\n') };
  });
}
