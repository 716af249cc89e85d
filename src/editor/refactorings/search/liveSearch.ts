import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { Draft } from '../../../core/changes/draft/draft';
import type { Status } from '../../../core/preview/messages';
import type { Proposal } from '../../../core/preview/proposal';
import type { Listing } from '../../../core/search/listing';
import type { Query } from '../../../core/search/query';
import { ReplaceSeries, StepError } from '../../../core/search/replaceSeries';
import { counted } from '../../../core/util/words';
import { nameOf } from '../../platform/uris';
import type { Compute } from '../../review/computeProposal';
import type { LiveQuery } from '../../review/recipe';
import { askFolder, type CommandContext } from '../../view/commands/context';
import type { QueryMemory } from './queryMemory';
import { listFiles } from './searchScope';

/** While the user types, the folders are not listed again for each key. */
const listingLastsMs = 5000;
/** One or two letters match nearly everywhere, and are seldom all that is coming. */
const [shortQuery, shortQueryDelayMs] = [3, 200];

/** The query of one panel, and the files that it is run on. */
export class LiveSearch implements LiveQuery {
  private version = 0;
  private problem: NonNullable<Status['search']>['problem'];
  private readonly series: ReplaceSeries;
  private listed: { key: string; at: number; listing: Promise<Listing> } | undefined;
  private readonly closed = new AbortController();

  constructor(
    private readonly context: CommandContext,
    private readonly memory: QueryMemory,
    private targets: readonly vscode.Uri[],
    private query: Query,
  ) {
    this.series = new ReplaceSeries({
      world: context.workspace.changes,
      pool: context.workspace.pool,
      separators: () => vscode.workspace.getConfiguration('editor').get('wordSeparators', ''),
      list: (each) => this.list(each),
    });
  }

  get form(): LiveQuery['form'] {
    return { query: this.query, version: this.version, history: this.memory.history };
  }

  get status(): NonNullable<Status['search']> {
    const [first, ...others] = this.targets;
    const scope = first && others.length === 0 ? nameOf(first) : counted(this.targets.length, 'item');
    return { version: this.version, scope, problem: this.problem };
  }

  /** For a query that a program has given: what is wrong with it is thrown. */
  readonly first: Compute = (signal, report) => this.series.run(this.query, signal, report);

  take(query: Query, version: number, previous: Proposal): Compute {
    [this.query, this.version, this.problem] = [query, version, undefined];
    return async (signal, report, show) => {
      await this.series.leave(previous);
      // Before there is anything to find, the folders can be listed already.
      this.list(query).catch(() => undefined);
      if (query.steps.some(({ find }) => find !== '' && find.length < shortQuery))
        await setTimeout(shortQueryDelayMs, undefined, { signal });
      try {
        return await this.series.run(query, signal, report, show);
      } catch (error) {
        if (!(error instanceof StepError)) throw error;
        this.problem = { step: error.step, message: error.message };
        return { name: 'Find and Replace', draft: await Draft.open(this.context.workspace.changes), matchesOnly: true };
      }
    };
  }

  again(previous: Proposal): Compute {
    this.listed = undefined;
    this.series.forgetFiles();
    this.memory.add(this.query);
    return this.take(this.query, this.version, previous);
  }

  async chooseScope(): Promise<boolean> {
    const { projects } = this.context.workspace;
    const items = [
      ...(projects.length > 1
        ? [{ label: '$(root-folder) All Workspace Folders', targets: projects.map(({ folder }) => folder.uri) }]
        : []),
      ...projects.map(({ folder }) => ({ label: `$(root-folder) ${folder.name}`, targets: [folder.uri] })),
      ...projects.flatMap((project) =>
        project.tree.entries.map(({ path }) => ({
          label: `$(folder-library) ${path.join('/')}`,
          targets: [project.uriOf(path)],
        })),
      ),
      { label: '$(folder-opened) Another Folder…', targets: undefined },
    ];
    const picked = await vscode.window.showQuickPick(items, { placeHolder: 'Where to search' });
    const targets = picked ? (picked.targets ?? (await askFolder(this.context, 'Search Here'))) : [];
    if (targets.length > 0) this.targets = targets;
    return targets.length > 0;
  }

  dispose(): void {
    this.closed.abort();
    this.memory.add(this.query);
  }

  /** A listing outlives the query that asked for it, since the next will want it too. */
  private list({ useExcludeSettings, includeDerived }: Query): Promise<Listing> {
    const key = JSON.stringify([useExcludeSettings, includeDerived]);
    if (this.listed?.key === key && performance.now() - this.listed.at < listingLastsMs) return this.listed.listing;
    const listing = listFiles(
      this.context.workspace,
      this.targets,
      { useExcludeSettings, includeDerived },
      this.closed.signal,
    );
    const listed = (this.listed = { key, at: Infinity, listing });
    listing.then(
      () => (listed.at = performance.now()),
      () => (listed.at = -Infinity),
    );
    return listing;
  }
}
