import { getNodeValue, type Node } from 'jsonc-parser';
import { messageOf } from '../../storage/errors';
import { ageHint, dateHint, parseAge, parseDate, parseSize, sizeHint } from './quantities';
import { entryNameProblem, foldersFileVersion, splitPath } from './names';
import { variableNameProblem } from './variables';

/** A remark on a stretch of a folders file. With any error the file is not used. */
export interface FileProblem {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly offset: number;
  readonly length: number;
}

type Report = (node: Node, message: string, severity?: FileProblem['severity']) => void;
type Check = (node: Node, report: Report) => void;

/** Every way in which well-formed JSON is not a folders file. */
export function checkFoldersFile(root: Node): FileProblem[] {
  const problems: FileProblem[] = [];
  const report: Report = ({ offset, length }, message, severity = 'error') =>
    void problems.push({ severity, message, offset, length });
  const version = properties(root).find(({ key }) => key.value === 'version')?.value;
  if (typeof version?.value === 'number' && version.value > foldersFileVersion) {
    report(
      version,
      `This file has version ${version.value}; this Refold reads version ${foldersFileVersion}. Update Refold.`,
    );
  } else {
    foldersFile(root, report);
  }
  return problems;
}

function properties(node: Node): { key: Node; value: Node }[] {
  if (node.type !== 'object') return [];
  return (node.children ?? []).flatMap(({ children: [key, value] = [] }) => (key && value ? [{ key, value }] : []));
}

function expect(expected: string, holds: (value: unknown) => boolean): Check {
  return (node, report) => {
    if (!holds(getNodeValue(node))) report(node, `Expected ${expected}.`);
  };
}

function oneOf(...choices: unknown[]): Check {
  return expect(choices.map((choice) => JSON.stringify(choice)).join(' or '), (value) => choices.includes(value));
}

function listOf(item: Check): Check {
  return (node, report) => {
    if (node.type !== 'array') report(node, 'Expected a list in square brackets.');
    else node.children?.forEach((child) => item(child, report));
  };
}

/** An object each of whose keys occurs once, however it is spelt. */
function object(
  checkProperty: (key: Node, value: Node, report: Report) => void,
  spelling = (key: string): string => key,
): Check {
  return (node, report) => {
    if (node.type !== 'object') report(node, 'Expected an object in braces.');
    const seen = new Set<string>();
    for (const { key, value } of properties(node)) {
      const name = spelling(String(key.value));
      if (seen.has(name)) report(key, `'${name}' occurs twice here. Remove or rename one.`);
      seen.add(name);
      checkProperty(key, value, report);
    }
  };
}

function mapOf(
  keyProblem: (key: string) => string | undefined,
  item: Check,
  spelling?: (key: string) => string,
): Check {
  return object((key, value, report) => {
    const problem = keyProblem(String(key.value));
    if (problem) report(key, problem);
    item(value, report);
  }, spelling);
}

/**
 * An unknown key is kept for whoever wrote it. It is an error where ignoring it would change what shows: in a filter,
 * or when it differs from a known key only by case or spaces.
 */
function shape(fields: Record<string, Check>, unknownKey: FileProblem['severity']): Check {
  return object((key, value, report) => {
    const name = String(key.value);
    if (Object.hasOwn(fields, name)) return fields[name]?.(value, report);
    const meant = Object.keys(fields).find((known) => known.toLowerCase() === name.trim().toLowerCase());
    if (meant) report(key, `Unknown key '${name}'. Write '${meant}'.`);
    else report(key, `Unknown key '${name}'. Refold reads: ${Object.keys(fields).join(', ')}.`, unknownKey);
  });
}

const text = expect('a text in double quotes', (value) => typeof value === 'string');
const filledText = expect('a text that is not empty', (value) => typeof value === 'string' && value.trim() !== '');
const glob = expect(
  'a glob of 1 to 4,096 characters',
  (value) => typeof value === 'string' && /^.{1,4096}$/s.test(value),
);
const flag = oneOf(true, false);
const size = expect(sizeHint, (value) => parseSize(value) !== undefined);
const date = expect(dateHint, (value) => parseDate(value) !== undefined);
const age = expect(ageHint, (value) => parseAge(value) !== undefined);

const regex: Check = (node, report) => {
  text(node, report);
  try {
    new RegExp(String(node.value));
  } catch (error) {
    report(node, `${messageOf(error)}.`);
  }
};

function globOr(fields: () => Record<string, Check>): Check {
  return (node, report) => {
    if (node.type === 'string') glob(node, report);
    else if (node.type === 'object') shape(fields(), 'error')(node, report);
    else report(node, 'Expected a glob such as "*.c", or a rule in braces.');
  };
}

const condition = globOr(() => conditionFields);
const conditionFields: Record<string, Check> = {
  glob,
  regex,
  match: oneOf('name', 'path', 'location'),
  pathPrefix: text,
  ignoreCase: flag,
  largerThan: size,
  smallerThan: size,
  modifiedBefore: date,
  modifiedAfter: date,
  createdBefore: date,
  createdAfter: date,
  modifiedWithin: age,
  createdWithin: age,
  readOnly: flag,
  symlink: flag,
  git: oneOf('new', 'modified', 'changed'),
  and: listOf(condition),
  or: listOf(condition),
  not: condition,
};
const filters = listOf(globOr(() => ({ ...conditionFields, for: oneOf('files', 'folders', 'both'), inherit: flag })));

const variables = mapOf(variableNameProblem, text);
const entries = mapOf(entryNameProblem, (node, report) => entry(node, report));

const folderFields: Record<string, Check> = {
  flatten: expect(
    'true, false or a number of levels',
    (value) => typeof value === 'boolean' || (Number.isInteger(value) && Number(value) >= 0),
  ),
  include: filters,
  exclude: filters,
  entries,
};

function subfolderProblem(key: string): string | undefined {
  const names = splitPath(key);
  if (names.length > 0 && !names.includes('..')) return undefined;
  return `'${key}' is not below the target. Give its path from there, such as "src/lib".`;
}

const entry: Check = shape(
  {
    target: filledText,
    ...folderFields,
    type: oneOf('file', 'folder'),
    showIgnored: flag,
    variables,
    folders: mapOf(subfolderProblem, shape(folderFields, 'warning'), (key) => splitPath(key).join('/')),
    marks: mapOf(
      (key) => (key === '.' ? undefined : subfolderProblem(key)),
      listOf(oneOf('hidden', 'derived', 'private')),
      (key) => splitPath(key).join('/'),
    ),
    eclipseProject: text,
  },
  'warning',
);

const foldersFile = shape({ $schema: text, version: oneOf(foldersFileVersion), variables, entries }, 'warning');
