import { FileSearch, type SearchInput, type SearchResult, type SearchSetup } from '../../search/fileSearch';
import { sieveFor } from '../../search/sieve';
import { structuralMatcher } from '../../search/structural/matcher';
import { wordsIn } from '../../search/structural/syntax';
import type { Job } from '../protocol';

export { handedOver } from '../../search/fileSearch';

export const start: Job<SearchSetup, SearchInput, SearchResult[]> = (setup) => {
  const [longest] = wordsIn(setup.query.find);
  const search = new FileSearch(
    setup,
    sieveFor(longest === undefined ? undefined : [longest], true),
    structuralMatcher(setup.query),
  );
  return (input) => search.search(input);
};
