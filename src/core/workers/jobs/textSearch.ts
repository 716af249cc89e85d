import { FileSearch, type SearchInput, type SearchResult, type SearchSetup } from '../../search/fileSearch';
import { patternOf } from '../../search/pattern';
import { sieveFor } from '../../search/sieve';
import { textMatcher } from '../../search/textMatcher';
import type { Job } from '../protocol';

export const start: Job<SearchSetup, SearchInput, SearchResult[]> = (setup) => {
  const { query, separators } = setup;
  const search = new FileSearch(
    setup,
    sieveFor(patternOf(query).needles, query.matchCase === true),
    textMatcher(query, separators),
  );
  return (input) => search.search(input);
};
