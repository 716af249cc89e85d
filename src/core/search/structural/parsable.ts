import { refuse } from '../../storage/errors';
import { getOrCreate } from '../../util/collections';
import type { SearchInput, SearchResult } from '../fileSearch';
import { grammars, type Find, type Grammar } from '../query';
import { grammarNamed, grammarOfFile } from './syntax';

/**
 * Tells the files in whose language a structural pattern is code. Throws if it is code in none.
 * @param skipped Gets the others.
 */
export async function parsable(
  { language }: Find,
  files: readonly string[],
  run: (input: SearchInput) => Promise<SearchResult[]>,
  skipped: string[],
  isKnownGood = false,
): Promise<(file: string) => boolean> {
  const chosen = language ? grammarNamed(language) : undefined;
  const byGrammar = new Map<Grammar | undefined, string[]>();
  for (const file of new Set(files)) getOrCreate(byGrammar, grammarOfFile(file), () => []).push(file);
  const isTried = (grammar: Grammar | undefined): boolean =>
    grammar !== undefined && (!chosen || kinOf(chosen).includes(grammar));
  const tried = [...byGrammar].flatMap(([grammar, [location]]) =>
    isTried(grammar) && location !== undefined ? { location, text: '' } : [],
  );
  const refused = (await run(tried)).flatMap((result) => (result.kind === 'refused' ? result : []));
  const languages = new Intl.ListFormat('en', { type: 'disjunction' }).format(
    new Set(refused.map(({ reason }) => reason)),
  );
  if (!isKnownGood && refused.length > 0 && refused.length === tried.length)
    refuse(
      `The pattern is not one piece of code in ${languages}. Give one whole expression, statement, declaration or type, with variables in capitals such as $A.`,
    );
  const barred = new Set(refused.map(({ location }) => grammarOfFile(location)));
  for (const [grammar, own] of byGrammar) {
    const reason =
      grammar === undefined
        ? 'has no grammar'
        : !isTried(grammar)
          ? `is ${grammars[grammar][0]}`
          : barred.has(grammar)
            ? `is ${grammars[grammar][0]}, in which the pattern is no code`
            : undefined;
    if (reason) for (const file of own) skipped.push(`'${file}' ${reason}.`);
  }
  return (file) => isTried(grammarOfFile(file)) && !barred.has(grammarOfFile(file));
}

/** The grammars whose files one that is asked for by name takes. A header may be either. */
function kinOf(grammar: Grammar): Grammar[] {
  return grammar === 'cpp' ? ['cpp', 'c'] : [grammar];
}
