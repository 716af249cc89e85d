import { foldName } from '../../storage/paths';
import { compileEditorGlob } from '../filters/glob';

/** `path` is the way from the flattened folder to the file's own, with slashes. */
type Test = (file: { readonly realName: string; readonly source: { readonly path: string } }) => boolean;

/**
 * Reads what a user types to narrow a flattened folder. A file must match all words of one of the terms that commas
 * part, and no word that starts with `!`. A word matches as a part of the real name or as a glob for it, in any case.
 * With a slash, it is tried on the path from the folder.
 */
export function narrowingOf(text: string): Test {
  const terms = (text.match(/(?:\{[^}]*\}|[^,])+/g) ?? []).map((term) => term.match(/!\s*\S*|\S+/g) ?? []);
  const isUnwanted = (word: string): boolean => word.startsWith('!');
  const wanted = terms
    .map((words) => words.filter((word) => !isUnwanted(word)).map(testOf))
    .filter(({ length }) => length > 0);
  const unwanted = terms
    .flat()
    .filter(isUnwanted)
    .map((word) => word.slice(1).trim())
    .filter(Boolean)
    .map(testOf);
  return (file) =>
    (wanted.length === 0 || wanted.some((tests) => tests.every((test) => test(file)))) &&
    !unwanted.some((test) => test(file));
}

function testOf(term: string): Test {
  const part = foldName(term, true);
  const onPath = term.includes('/');
  const anywhere = onPath && !/^(\.?|\*\*)\//.test(term) ? `**/${term}` : term;
  const glob = /[*?[{]/.test(term) ? compileEditorGlob(anywhere.replace(/\/$/, '/**'), true) : undefined;
  return ({ realName, source: { path } }) => {
    const prefix = onPath && path !== '' ? `${path}/` : '';
    return (
      foldName(onPath ? `./${prefix}${realName}` : realName, true).includes(part) ||
      glob?.(prefix, realName, false) === true
    );
  };
}
