import { getNodeValue, parseTree, printParseErrorCode, visit, type Node, type ParseError } from 'jsonc-parser';
import { limits, megabytes } from '../../limits';
import type { Disk } from '../../storage/disk';
import { ResourceError } from '../../storage/errors';
import { checkFoldersFile, type FileProblem } from './checkFoldersFile';
import { foldersFileVersion } from './names';
import type { FoldersFile } from './types';

export interface ParsedFoldersFile {
  /** Undefined if any problem is an error. Its objects have no prototype, so any name is a safe key. */
  readonly file: FoldersFile | undefined;
  readonly problems: readonly FileProblem[];
}

const syntaxMessages: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'This is not JSON. Keys and texts need straight double quotes.',
  InvalidEscapeCharacter: 'A backslash must be doubled in JSON. Write \\\\ or use /.',
  InvalidUnicode: 'A backslash must be doubled in JSON. Write \\\\ or use /.',
  PropertyNameExpected: 'Expected a key in double quotes.',
  ValueExpected: 'Expected a value.',
  ColonExpected: 'Expected a colon.',
  CommaExpected: 'Expected a comma before this.',
  CloseBraceExpected: 'Expected a closing brace.',
  CloseBracketExpected: 'Expected a closing square bracket.',
  EndOfFileExpected: 'Expected the end of the file. Check the braces before this.',
  UnexpectedEndOfComment: 'This comment is not closed. End it with */.',
  UnexpectedEndOfString: 'This text is not closed. End it with a double quote.',
};

/** Reads a folders file or a `.project` file, unless it is past the size limit. */
export async function readDefinitionBytes(disk: Disk, location: string): Promise<Uint8Array> {
  const { type, size } = await disk.stat(location);
  if (type !== 'file') throw new ResourceError('FileIsADirectory', `'${location}' is not a file.`);
  if (size <= limits.definitionBytes) return disk.readFile(location);
  throw new ResourceError(
    'Unavailable',
    `'${location}' is larger than the limit of ${megabytes(limits.definitionBytes)}. Remove what is not needed.`,
  );
}

export function parseJsonTree(text: string, errors: ParseError[] = []): Node | undefined {
  return parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
}

/** A file with nothing but space and comments has no entries. */
export function parseFoldersFile(text: string): ParsedFoldersFile {
  const tooDeep = offsetPastDepthLimit(text);
  if (tooDeep !== undefined) {
    const message = `The file is nested deeper than the limit of ${limits.definitionDepth} levels. Use fewer levels.`;
    return { file: undefined, problems: [{ severity: 'error', message, offset: tooDeep, length: 1 }] };
  }
  const errors: ParseError[] = [];
  const root = parseJsonTree(text, errors);
  // Later syntax errors mostly follow from the first.
  const problems = errors[0] ? [syntaxProblem(errors[0])] : root ? checkFoldersFile(root) : [];
  if (problems.some(({ severity }) => severity === 'error')) return { file: undefined, problems };
  const content = (root ? getNodeValue(root) : {}) as Partial<FoldersFile>;
  return { file: { version: foldersFileVersion, entries: {}, ...content }, problems };
}

function syntaxProblem({ error, offset, length }: ParseError): FileProblem {
  return {
    severity: 'error',
    message: syntaxMessages[printParseErrorCode(error)] ?? 'This is not valid JSON.',
    offset,
    length,
  };
}

/** The parser recurses, so the depth is measured first, by a pass that stops at the limit. */
function offsetPastDepthLimit(text: string): number | undefined {
  let depth = 0;
  let found: number | undefined;
  const enter = (offset: number): void => {
    if (++depth <= limits.definitionDepth) return;
    found = offset;
    throw new RangeError();
  };
  const leave = (): void => void depth--;
  try {
    visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave });
  } catch (error) {
    if (found === undefined) throw error;
  }
  return found;
}
