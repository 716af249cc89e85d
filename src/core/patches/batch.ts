import type { Draft } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import { addMoves } from '../refactorings/movePlan';
import { pacer } from '../util/async';
import type { FileSteps, WholeFile } from './fileSteps';
import { AppliedAlready, type Findings } from './findings';
import type { PatchRoot } from './patchRoot';
import { isAboutLink, linkMode, type Section } from './sections';

/** A section with its locations, which are the same unless it is a move or a copy. */
export interface Job {
  readonly kind: 'edit' | 'create' | 'delete' | 'move' | 'copy' | 'uncopy';
  readonly section: Section;
  readonly from: string;
  readonly to: string;
}

/**
 * Sections that happen at once, as those of a commit do: all their old paths name files as they were before any of
 * them. So a swap is a→b, b→a, and a copy is of the file without its edits.
 */
export class Batch {
  private readonly jobs: Job[] = [];
  /** The locations that its jobs leave a file at, and those whose file they use up. */
  private readonly filled = new Set<string>();
  private readonly used = new Set<string>();
  /** The jobs that have been refused, or need nothing more. */
  private readonly ended = new Set<Job>();

  constructor(
    private readonly draft: Draft,
    private readonly root: PatchRoot,
    private readonly steps: FileSteps,
    private readonly findings: Findings,
  ) {}

  fills(location: string): boolean {
    return this.filled.has(location);
  }

  /** False for a job that can only be meant for what the batch leaves, as when two diffs were joined. */
  async admits({ kind, from, to }: Job): Promise<boolean> {
    if (kind === 'create') return !this.filled.has(to);
    if (kind === 'edit' || kind === 'delete') return !this.filled.has(from) && !this.used.has(from);
    if (this.filled.has(from) && !(await this.draft.exists(from).catch(() => false))) return false;
    return kind === 'uncopy' ? !this.used.has(from) : !this.filled.has(to) && (kind === 'copy' || !this.used.has(from));
  }

  add(job: Job): void {
    this.jobs.push(job);
    if (job.kind !== 'delete' && job.kind !== 'uncopy') this.filled.add(job.to);
    if (job.kind !== 'create' && job.kind !== 'copy') this.used.add(job.from);
  }

  /** Reads before it changes, and frees names before it takes them. */
  async run(): Promise<void> {
    const { draft, steps } = this;
    await draft.prefetch(this.jobs.flatMap(({ from, to }) => [{ location: from }, { location: to }]));
    const carried = new Map<Job, { file: WholeFile; needs: PlannedPart[] }>();
    await this.each(['edit', 'move', 'copy'], async (job) => {
      if (await this.mustCarry(job))
        carried.set(job, { file: await steps.fileAfter(job.section, job.from), needs: [] });
    });
    await this.each(['copy'], async (job) => {
      if (carried.has(job)) return;
      await this.root.guard(job.to, false);
      await this.arrive(job, await draft.add({ kind: 'copy', from: job.from, to: job.to }));
    });
    await this.each(['edit', 'move'], async (job) => {
      const own = carried.get(job);
      if (own) own.needs.push(await draft.add({ kind: 'delete', location: job.from }));
      else if (job.kind === 'edit') await steps.edit(job.section, job.from);
    });
    // A copy is compared with its original once that is as it was.
    const arriving = new Set(
      this.jobs.filter((job) => job.kind !== 'uncopy' && (job.kind !== 'edit' || carried.has(job))).map(({ to }) => to),
    );
    await this.each(['uncopy'], async (job) => {
      if (arriving.has(job.to)) return;
      this.ended.add(job);
      await steps.uncopy(job.section, job.from, job.to);
    });
    await this.each(['delete'], ({ section, from }) => steps.delete(section, from));
    await this.move((job) => !carried.has(job));
    await this.each(['create', 'edit', 'move', 'copy'], async (job) => {
      const own = carried.get(job);
      if (own) await steps.put(own.file, job.to, own.needs);
      else if (job.kind === 'create') await steps.create(job.section, job.to);
    });
    await this.each(['uncopy'], ({ section, from, to }) => steps.uncopy(section, from, to));
  }

  /**
   * Whether a file is to be read now and made anew later. So is a link, which also means that no move changes where a
   * path leads; and so is a copy whose name is not free yet.
   */
  private async mustCarry({ kind, section, from, to }: Job): Promise<boolean> {
    const { draft } = this;
    const { before, after } = section;
    if (kind === 'move' && !(await draft.exists(from)) && (await draft.exists(to)))
      throw new AppliedAlready(`'${from}' is gone and '${to}' is there`);
    const { type, target } = await this.steps.existing(from);
    if (after.mode === linkMode && before.mode !== linkMode) return true;
    if (type === 'link' && (kind !== 'edit' || isAboutLink(section, target))) return true;
    if (kind !== 'copy') return false;
    return [...draft.world.disk.paths.ancestors(to)].some((each) => this.used.has(each)) || draft.exists(to);
  }

  private async move(isWanted: (job: Job) => boolean): Promise<void> {
    const moves: Job[] = [];
    await this.each(['move'], async (job) => {
      if (!isWanted(job)) return;
      await this.root.guard(job.from, false);
      await this.root.guard(job.to, false);
      await this.steps.makeRoom(job.to);
      moves.push(job);
    });
    // A folder that only these moves empty can give its name to a file no sooner than they are done.
    const waiting = new Map<Job, { from: string; to: string }>();
    for (const job of moves) {
      if (pacer.due) await pacer.rest();
      if ((await this.draft.find(job.to))?.type !== 'folder') continue;
      const spare = `${job.to}.incoming`;
      if (!this.filled.has(spare) && !(await this.draft.exists(spare))) waiting.set(job, { from: job.from, to: spare });
    }
    const arrivals = await addMoves(
      this.draft,
      moves.map((job) => waiting.get(job) ?? job),
    );
    for (const [job, { to: spare }] of waiting) {
      await this.steps.makeRoom(job.to);
      arrivals.set(job, await this.draft.add({ kind: 'move', from: spare, to: job.to }));
    }
    await this.each(['move'], async (job) => {
      if (isWanted(job)) await this.arrive(job, arrivals.get(job));
    });
  }

  /** @param transfer Undefined for a move to the same name. */
  private async arrive(job: Job, transfer: PlannedPart | undefined): Promise<void> {
    this.findings.count(transfer?.problem ? 'failed' : 'fitting');
    await this.steps.edit(job.section, job.to, transfer ? [transfer] : []);
  }

  /** A job that fails is shown as refused, and takes no further part. */
  private async each(kinds: readonly Job['kind'][], act: (job: Job) => Promise<void>): Promise<void> {
    for (const job of this.jobs) {
      if (!kinds.includes(job.kind) || this.ended.has(job)) continue;
      if (pacer.due) await pacer.rest();
      try {
        await act(job);
      } catch (error) {
        this.ended.add(job);
        const own = job.kind === 'uncopy' ? job.from : job.to;
        await this.findings.addFailure(own, error, job.section.hunks, job.kind === 'move' ? [job.from, own] : [own]);
      }
    }
  }
}
