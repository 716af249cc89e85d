import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { Draft } from '../../../core/changes/draft/draft';
import type { Status } from '../../../core/preview/messages';
import type { Proposal } from '../../../core/preview/proposal';
import type { Listing } from '../../../core/search/listing';
import type { Query } from '../../../core/search/query';
import { ReplaceSeries, StepError } from '../../../core/search/replaceSeries';
import { Unticked, type SavedUnticked } from '../../../core/search/unticked';
import { counted } from '../../../core/util/words';
import { scopeName } from '../../folders/lens';
import { pickOne } from '../../platform/pickers';
import type { Compute } from '../../review/computeProposal';
import type { LiveQuery, Origin, Prepared } from '../../review/recipe';
import { askFolder, type CommandContext } from '../../view/commands/context';
import type { QueryMemory } from './queryMemory';
import { listFiles } from './searchScope';

/** While the user types, the folders are not listed again for each key. */
const listingLastsMs = 5000;
/** One or two letters match nearly everywhere, and are seldom all that is coming. */
const [shortQuery, shortQueryDelayMs] = [3, 200];

export interface SavedSearch {
  readonly query: Query;
  /** URIs. */
  readonly targets: readonly string[];
  /** Also in the files that the query leaves out now. */
  readonly unticked: SavedUnticked;
}

/** The query of one panel, and the files that it is run on. */
export class LiveSearch implements LiveQuery {
  private version = 0;
  private problem: NonNullable<Status['search']>['problem'];
  private readonly series: ReplaceSeries;
  private listed: { key: string; at: number; listing: Promise<Listing> } | undefined;
  private closed = new AbortController();

  constructor(
    private readonly context: CommandContext,
    private readonly memory: QueryMemory,
    private targets: readonly vscode.Uri[],
    private query: Query,
    unticked?: SavedUnticked,
  ) {
    this.series = new ReplaceSeries(
      {
        world: context.workspace.changes,
        pool: context.workspace.pool,
        separators: () => vscode.workspace.getConfiguration('editor').get('wordSeparators', ''),
        list: (each) => this.list(each),
      },
      new Unticked(unticked),
    );
  }

  get form(): LiveQuery['form'] {
    return { query: this.query, version: this.version, history: this.memory.history };
  }

  get status(): NonNullable<Status['search']> {
    const [first, ...others] = this.targets;
    const scope = first && others.length === 0 ? scopeName(first) : counted(this.targets.length, 'item');
    return { version: this.version, scope, problem: this.problem };
  }

  /** The query runs once the panel is there. */
  get prepared(): Prepared {
    return { compute: () => this.noMatches(), recipe: { live: this, origin: this.origin, startsLive: true } };
  }

  /** The same for a query that a program has given, and waits for. */
  get awaited(): Prepared {
    return { compute: () => this.noMatches(), recipe: { live: this, origin: this.origin, given: this.first } };
  }

  readonly origin: Origin = {
    kind: 'search',
    lines: () => [],
    settings: async (proposal): Promise<SavedSearch> => {
      await this.series.leave(proposal);
      return { query: this.query, targets: this.targets.map(String), unticked: await this.series.unticked.save() };
    },
  };

  /** For a query that a program has given: what is wrong with it is thrown. */
  readonly first: Compute = (signal, report, show) => this.series.run(this.query, signal, report, show);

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
        return this.noMatches();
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
    const picked = await pickOne(items, { placeHolder: 'Where to search' });
    const targets = picked ? (picked.targets ?? (await askFolder(this.context, 'Search Here'))) : [];
    if (targets.length > 0) this.targets = targets;
    return targets.length > 0;
  }

  dispose(): void {
    this.closed.abort();
    [this.closed, this.listed] = [new AbortController(), undefined];
    this.memory.add(this.query);
  }

  private async noMatches(): ReturnType<Compute> {
    return { name: 'Find and Replace', draft: await Draft.open(this.context.workspace.changes), matchesOnly: true };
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
