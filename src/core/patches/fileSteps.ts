import { isUtf8 } from 'node:buffer';
import type { Draft, DraftEntry } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import { sameBytes } from '../changes/operations';
import { ProblemError } from '../changes/problems';
import { encodeFile } from '../changes/text/encodings';
import { isDirty } from '../changes/text/snapshot';
import { refuse } from '../storage/errors';
import { isExecutable } from '../storage/modes';
import { paced } from '../util/async';
import { applyBinaryHunk, damaged, hasHash, isHashOfNothing } from './binaryPatch';
import { AppliedAlready, type Findings } from './findings';
import { bytesAfterHunks, patchContent, type Patched } from './patchContent';
import type { PatchRoot } from './patchRoot';
import { lacksContent } from './read/notices';
import { isAboutLink, linkMode, type Section } from './sections';

/** A file as git sees it: a link holds its target. */
export interface WholeFile {
  readonly bytes: Uint8Array;
  readonly isLink: boolean;
  readonly mode: number | undefined;
}

const nothing = new Uint8Array();

/** What a section does to one file. A step throws if it cannot be had, before it has added a part. */
export class FileSteps {
  constructor(
    private readonly draft: Draft,
    private readonly root: PatchRoot,
    private readonly findings: Findings,
    private readonly isText: boolean,
  ) {}

  /** Throws if no file or link is there. */
  async existing(location: string): Promise<DraftEntry> {
    await this.root.guard(location, false);
    const entry = await this.draft.find(location);
    const missing = `'${location}' does not exist. Check that the patch is for this folder, or untick this.`;
    if (!entry) throw new ProblemError('missing', missing, location);
    if (entry.type !== 'file' && entry.type !== 'link') refuse(`'${location}' is not a file. Untick this.`);
    return entry;
  }

  async edit(section: Section, location: string, needs: readonly PlannedPart[] = []): Promise<void> {
    const { draft, findings } = this;
    const { before, after, hunks } = section;
    const { mode } = await this.existing(location);
    await this.root.guard(location, true);
    if (section.isBinary) {
      const bytes = await this.bytesAfter(section, await draft.readBytes(location), location);
      await draft.add({ kind: 'write', location, bytes }, needs);
      findings.count('fitting');
    } else if (hunks.length > 0) {
      await this.addPatched(await patchContent(draft, location, hunks, this.isText), hunks.length, location, needs);
    }
    for (const flaw of section.brokenHunks ?? []) await findings.addFlaw(location, 'broken hunk', flaw);
    if (after.mode !== undefined && after.mode !== before.mode) {
      findings.count(isExecutable(mode) === isExecutable(after.mode) ? 'applied' : 'fitting');
      await draft.add({ kind: 'mode', location, executable: isExecutable(after.mode) }, needs);
    }
  }

  async delete(section: Section, location: string): Promise<void> {
    const { draft } = this;
    await this.root.guard(location, false);
    if (!(await draft.exists(location))) throw new AppliedAlready(`'${location}' does not exist`);
    const entry = await this.existing(location);
    const isLink = isAboutLink(section, entry.target);
    await this.root.guard(location, !isLink);
    assertWhole(section);
    const { hash } = section.before;
    let isExpected: boolean;
    if (section.hunks.length > 0 && !isLink) {
      const { misfits, leavesNothing } = await patchContent(draft, location, section.hunks, this.isText);
      isExpected = misfits.length === 0 && leavesNothing;
    } else if (section.before.binary && hash === undefined) {
      isExpected = sameBytes(await applyBinaryHunk(section.before.binary, nothing), await draft.readBytes(location));
    } else {
      const bytes = isLink ? Buffer.from(String(entry.target)) : await draft.readBytes(location);
      isExpected =
        section.hunks.length === 0 && hash !== undefined
          ? await paced(hasHash(bytes, hash))
          : (await paced(bytesAfterHunks(bytes, section.hunks)))?.length === 0;
    }
    if (!isExpected)
      refuse(
        `The patch deletes '${location}', which holds other text than it expects. Untick this, or delete the file by hand.`,
      );
    await draft.add({ kind: 'delete', location });
    this.findings.count('fitting');
  }

  /** Deletes a copy, but only while its original can stand in for it. */
  async uncopy(section: Section, location: string, original: string): Promise<void> {
    if (!(await this.draft.exists(location))) throw new AppliedAlready(`'${location}' does not exist`);
    const restored = await this.fileAfter(section, location);
    if (!sameBytes(restored.bytes, (await this.wholeFile(original)).bytes))
      refuse(
        `'${location}' was copied from '${original}', but one of them has changed since. Untick this, or delete it by hand.`,
      );
    await this.draft.add({ kind: 'delete', location });
    this.findings.count('fitting');
  }

  async create(section: Section, location: string): Promise<void> {
    const { isBinary, hunks, after } = section;
    if (!isBinary && hunks.length === 0 && after.hash !== undefined && !isHashOfNothing(after.hash))
      refuse(`The patch does not hold the content of '${location}'. Get the whole patch, or untick this.`);
    let bytes = await this.bytesAfter(section, nothing, location);
    const isLink = after.mode === linkMode;
    const configured = this.draft.world.editors.encodingFor(location);
    if (this.isText && !isBinary && !isLink && !configured.startsWith('utf')) {
      const text = Buffer.from(bytes).toString();
      if (!text.startsWith('\ufeff')) bytes = encodeFile(text, configured, location);
    }
    await this.root.guard(location, false);
    // Patch takes an empty file for none.
    const mayFillEmptyFile = bytes.length > 0 && !isLink && (await this.draft.find(location))?.type === 'file';
    if (mayFillEmptyFile && (await this.draft.readBytes(location)).length === 0) return this.edit(section, location);
    await this.put({ bytes, isLink, mode: isExecutable(after.mode) ? 0o755 : undefined }, location);
  }

  async put(file: WholeFile, location: string, needs: readonly PlannedPart[] = []): Promise<void> {
    const { bytes, isLink, mode } = file;
    await this.root.guard(location, !isLink);
    await this.makeRoom(location);
    const type = (await this.draft.find(location))?.type;
    if (type === (isLink ? 'link' : 'file') && sameBytes((await this.wholeFile(location)).bytes, bytes))
      throw new AppliedAlready(`'${location}' is there, as the patch would make it`);
    const { problem } = await this.draft.add(
      isLink
        ? { kind: 'link', location, target: targetIn(bytes, location) }
        : { kind: 'create', location, contents: bytes, mode },
      needs,
    );
    this.findings.count(problem ? 'failed' : 'fitting');
  }

  /** What a section makes of a file as a whole. */
  async fileAfter(section: Section, location: string): Promise<WholeFile> {
    const old = await this.wholeFile(location);
    const { before, after } = section;
    const changesMode = after.mode !== undefined && after.mode !== before.mode;
    const bytes = await this.bytesAfter(section, old.bytes, location);
    const isLink = changesMode ? after.mode === linkMode : old.isLink;
    if (isLink) targetIn(bytes, location);
    return { bytes, isLink, mode: changesMode ? (isExecutable(after.mode) ? 0o755 : undefined) : old.mode };
  }

  /** Git knows no empty folders, so a file may take the name of a folder whose files have all gone. */
  async makeRoom(location: string): Promise<void> {
    const { draft } = this;
    const isEmptied = async (folder: string): Promise<boolean> => {
      if ((await draft.find(folder))?.type !== 'folder') return false;
      for (const name of await draft.namesIn(folder))
        if (!(await isEmptied(draft.world.disk.paths.child(folder, name)))) return false;
      return true;
    };
    if (await isEmptied(location)) await draft.add({ kind: 'delete', location });
  }

  private async wholeFile(location: string): Promise<WholeFile> {
    const { target, mode } = await this.existing(location);
    if (target !== undefined) return { bytes: Buffer.from(target), isLink: true, mode: undefined };
    return { bytes: await this.draft.readBytes(location), isLink: false, mode };
  }

  /** All of the section or nothing. */
  private async bytesAfter(section: Section, old: Uint8Array, location: string): Promise<Uint8Array> {
    const { before, after } = section;
    assertWhole(section);
    const matches = async (bytes: Uint8Array, hash: string | undefined): Promise<boolean> =>
      hash !== undefined && (bytes.length === 0 ? isHashOfNothing(hash) : paced(hasHash(bytes, hash)));
    const mismatch = async (): Promise<never> => {
      if (!before.absent && (await matches(old, after.hash)))
        throw new AppliedAlready(`'${location}' has the new content`);
      refuse(`'${location}' has other content than the patch was made for. Untick this.`);
    };
    if (!section.isBinary) return (await paced(bytesAfterHunks(old, section.hunks))) ?? mismatch();
    if (!after.binary) refuse(lacksContent);
    if (!before.absent && before.hash !== undefined && !(await matches(old, before.hash))) await mismatch();
    const bytes = await applyBinaryHunk(after.binary, old);
    // Svn gives no hashes, so only the way back tells that the bytes about to be lost are the expected ones.
    if (!before.absent && before.hash === undefined) {
      if (!before.binary) refuse(`The patch does not say what '${location}' should hold before it. Untick this.`);
      if (!sameBytes(await applyBinaryHunk(before.binary, bytes), old)) await mismatch();
    }
    return after.hash === undefined || (await matches(bytes, after.hash)) ? bytes : damaged();
  }

  private async addPatched(
    patched: Patched,
    hunkCount: number,
    location: string,
    needs: readonly PlannedPart[],
  ): Promise<void> {
    const { change, misfits, repeats } = patched;
    const { draft, findings } = this;
    findings.count('fitting', hunkCount - misfits.length);
    findings.count('repeated', repeats.length);
    if ('base' in change) await draft.edit(change.base, change.replacements, needs);
    else if (misfits.length < hunkCount) await draft.add({ kind: 'write', location, bytes: change.bytes }, needs);
    const snapshot = 'base' in change ? change.base.snapshot : undefined;
    const hint =
      snapshot && isDirty(snapshot)
        ? ' The file has unsaved edits; it may fit once they are saved or reverted.'
        : snapshot?.file?.lossy
          ? ` The file is not valid ${snapshot.file.encoding}; check files.encoding.`
          : '';
    for (const misfit of misfits) await findings.addMisfit(location, misfit, hint);
  }
}

function assertWhole({ brokenHunks }: Section): void {
  if (brokenHunks?.[0]) refuse(brokenHunks[0].reason);
}

function targetIn(bytes: Uint8Array, location: string): string {
  if (bytes.length === 0 || bytes.includes(0) || !isUtf8(bytes))
    refuse(`The target of the link '${location}' is empty or not UTF-8. Untick this, and use git apply.`);
  return Buffer.from(bytes).toString();
}
