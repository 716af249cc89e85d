import type * as vscode from 'vscode';
import { isQuery, type Query, type QueryHistory } from '../../../core/search/query';

const key = 'queries';
const mostKept = 30;

export const emptyQuery: Query = {
  steps: [{ id: 0, find: '', replace: '' }],
  include: '',
  exclude: '',
  useExcludeSettings: true,
  includeDerived: false,
};

/** This workspace's earlier queries. What is not of this version is passed over. */
export class QueryMemory {
  constructor(private readonly memory: vscode.Memento) {}

  get last(): Query | undefined {
    return this.queries[0];
  }

  get history(): QueryHistory {
    const texts = (of: (query: Query) => string | string[]): string[] =>
      [...new Set(this.queries.flatMap(of))].filter(Boolean);
    return {
      find: texts(({ steps }) => steps.map(({ find }) => find)),
      replace: texts(({ steps }) => steps.map(({ replace }) => replace)),
      include: texts(({ include }) => include),
      exclude: texts(({ exclude }) => exclude),
    };
  }

  add(query: Query): void {
    if (query.steps.every(({ find }) => find === '')) return;
    const others = this.queries.filter((each) => JSON.stringify(each) !== JSON.stringify(query));
    void this.memory.update(key, { version: 1, queries: [query, ...others].slice(0, mostKept) });
  }

  private get queries(): Query[] {
    const { version, queries } = this.memory.get<{ version?: unknown; queries?: unknown }>(key) ?? {};
    return version === 1 && Array.isArray(queries) ? queries.filter(isQuery) : [];
  }
}
