import { FileSearch, type SearchInput, type SearchResult, type SearchSetup } from '../../search/fileSearch';
import { patternOf } from '../../search/pattern';
import { sieveFor } from '../../search/sieve';
import { textMatcher } from '../../search/textMatcher';
import type { Job } from '../protocol';

export { handedOver } from '../../search/fileSearch';

export const start: Job<SearchSetup, SearchInput, SearchResult[]> = (setup) => {
  const { query, separators } = setup;
  const { needles, sees } = patternOf(query);
  const sieve = sieveFor(needles, query.matchCase === true);
  const search = new FileSearch(setup, sieve, textMatcher(query, separators), sees === 'line' && needles !== undefined);
  return (input) => search.search(input);
};
