import type { Draft } from '../changes/draft/draft';
import { lineEndNear, Lines, withLineEnds } from '../edits/lines';
import { applyReplacements, inDocumentOrder, overlap } from '../edits/replacements';
import { editsBetween } from '../edits/textDiff';
import type { Refactoring } from '../preview/proposal';
import { messageOf } from '../storage/errors';
import { pacer } from '../util/async';
import { byCodeUnits } from '../util/collections';
import { counted } from '../util/words';
import { addPositioned, type PositionedEdit } from './positionedEdits';

/** Gathers what a source action does to each file, and keeps apart the files that it left alone, by the reason. */
export class CleanUp {
  /** How many files a second action would have edited too. */
  rivals = 0;
  private readonly changed: PositionedEdit[][] = [];
  private readonly silent = new Map<string, number>();
  private clean = 0;
  private failures = 0;

  /** @param withoutLanguage How many files were not asked about. */
  constructor(
    private readonly skipped: string[],
    private readonly withoutLanguage: number,
  ) {}

  /** Servers rewrite a whole block to change a word in it, or nothing. Only what differs is kept. */
  answered(location: string, text: string, edits: readonly Pick<PositionedEdit, 'start' | 'end' | 'text'>[]): void {
    const lines = new Lines(text);
    const replacements = edits
      .map(({ start, end, text: own }) => ({
        start: lines.offsetAt(...start),
        end: lines.offsetAt(...end),
        text: withLineEnds(own, lineEndNear(lines, 0)),
      }))
      .sort(inDocumentOrder);
    if (replacements.some((each, index) => overlap(each, replacements[index + 1] ?? { start: 0, end: 0 })))
      return this.failed(location, 'The edits of the action overlap.');
    const differences = editsBetween(text, applyReplacements(text, replacements));
    if (differences.length === 0) return void this.clean++;
    if (differences.some((each) => each.text.includes('\ufffd')))
      return this.failed(location, "The action moves text that the file's encoding does not read. Set files.encoding.");
    const positionOf = (offset: number): [number, number] => [
      lines.lineAt(offset),
      offset - lines.startOf(lines.lineAt(offset)),
    ];
    const common = { kind: 'text', location, documentText: text, asOne: true } as const;
    this.changed.push(
      differences.map((each) => ({
        ...common,
        start: positionOf(each.start),
        end: positionOf(each.end),
        text: each.text,
      })),
    );
  }

  unanswered(location: string, language: string): void {
    this.silent.set(language, (this.silent.get(language) ?? 0) + 1);
    this.skipped.push(`Nothing answered for '${location}'.`);
  }

  failed(location: string, reason: string): void {
    this.failures++;
    this.skipped.push(`'${location}' is left as it is. ${reason}`);
  }

  async addTo(draft: Draft): Promise<Omit<Refactoring, 'name'>> {
    const seen = new Set<object | undefined>();
    await draft.prefetch(this.changed.flatMap(([first]) => (first ? { location: first.location, text: true } : [])));
    for (const edits of this.changed.sort(([a], [b]) => byCodeUnits(a?.location ?? '', b?.location ?? ''))) {
      if (pacer.due) await pacer.rest();
      const location = edits[0]?.location ?? '';
      try {
        // A file with two names has been asked about under both.
        const { identity } = await draft.read(location);
        if (!seen.has(identity)) await addPositioned(draft, edits);
        seen.add(identity);
      } catch (error) {
        this.failed(location, messageOf(error));
      }
    }
    return { draft, byPath: true, skipped: this.skipped, notes: this.notes() };
  }

  private notes(): string[] {
    const { clean, silent, failures, rivals, withoutLanguage } = this;
    const total = [...silent.values()].reduce((sum, count) => sum + count, 0);
    const languages = [...silent]
      .sort(([, a], [, b]) => b - a)
      .map(([language, count]) => `${count.toLocaleString('en')} ${language}`);
    const sentences = [
      `${counted(clean, 'file was', 'files were')} clean already.`,
      total > 0 &&
        `Nothing answered for ${counted(total, 'file')} (${languages.join(', ')}): no such action there, or no server yet.`,
      failures > 0 && `${counted(failures, 'file')} could not be cleaned up.`,
      rivals > 0 &&
        `Two extensions would edit ${counted(rivals, 'file')}, and the first is taken. Clean up again for the other.`,
      withoutLanguage > 0 && `${counted(withoutLanguage, 'file has', 'files have')} no language.`,
    ];
    return [sentences.filter(Boolean).join(' ')];
  }
}
