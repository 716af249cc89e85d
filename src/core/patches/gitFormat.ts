import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { structuredPatch, type StructuredPatchHunk } from 'diff';
import { sameBytes } from '../changes/operations';
import { gitLines } from '../edits/lines';
import { isExecutable } from '../storage/modes';

/** A file as git sees it. */
export interface Blob {
  readonly location: string;
  readonly bytes: Uint8Array;
  readonly mode: '100644' | '100755' | '120000';
}

export function modeOf(mode = 0): Blob['mode'] {
  return isExecutable(mode) ? '100755' : '100644';
}

/** Each location is a path as the patch is to spell it. Empty if the two sides are the same. */
export function filePatch(before: Blob | undefined, after: Blob | undefined): string {
  const [from, to] = [before?.location ?? after?.location, after?.location ?? before?.location];
  const changed = !sameBytes(before?.bytes, after?.bytes);
  if (from === undefined || to === undefined || (!changed && from === to && before?.mode === after?.mode)) return '';
  const lines = [`diff --git ${quoted(`a/${from}`)} ${quoted(`b/${to}`)}`];
  if (!before) lines.push(`new file mode ${after?.mode}`);
  else if (!after) lines.push(`deleted file mode ${before.mode}`);
  else if (before.mode !== after.mode) lines.push(`old mode ${before.mode}`, `new mode ${after.mode}`);
  if (from !== to) lines.push(`rename from ${quoted(from)}`, `rename to ${quoted(to)}`);
  const [old, fresh] = [before, after].map((blob) => Buffer.from(blob?.bytes ?? [])) as [Buffer, Buffer];
  if (changed)
    lines.push(`index ${hashOf(before)}..${hashOf(after)}${before?.mode === after?.mode ? ` ${after?.mode}` : ''}`);
  if (old.equals(fresh)) return `${lines.join('\n')}\n`;
  // Text on the clipboard is Unicode, so only git's binary form can carry other bytes. Its second half is for reversing it.
  if ([old, fresh].some((bytes) => !isUtf8(bytes) || bytes.includes(0)))
    return `${[...lines, 'GIT binary patch', ...literal(fresh), '', ...literal(old)].join('\n')}\n\n`;
  const name = (blob: Blob | undefined, prefix: string): string =>
    blob ? quoted(prefix + blob.location) + (blob.location.includes(' ') ? '\t' : '') : '/dev/null';
  return `${[...lines, `--- ${name(before, 'a/')}`, `+++ ${name(after, 'b/')}`].concat(hunksOf(old.toString(), fresh.toString())).join('\n')}\n`;
}

function hunksOf(old: string, fresh: string): string[] {
  const hunks = structuredPatch('', '', old, fresh, '', '', { context: 3, timeout: 500 })?.hunks;
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  return (hunks ?? [replacingAll(old, fresh)]).flatMap(({ oldStart, oldLines, newStart, newLines, lines }) =>
    [`@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`].concat(lines),
  );
}

/** For texts that take too long to compare. */
function replacingAll(old: string, fresh: string): StructuredPatchHunk {
  const [removed, added] = [gitLines(old), gitLines(fresh)];
  const signed = (sign: string, lines: string[]): string[] =>
    lines.flatMap((line) =>
      line.endsWith('\n') ? sign + line.slice(0, -1) : [sign + line, '\\ No newline at end of file'],
    );
  const lines = signed('-', removed).concat(signed('+', added));
  return { oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines };
}

function hashOf(blob: Blob | undefined): string {
  return blob
    ? createHash('sha1').update(`blob ${blob.bytes.length}\0`).update(blob.bytes).digest('hex')
    : '0'.repeat(40);
}

function quoted(path: string): string {
  if (/^[ !#-[\]-~]*$/.test(path)) return path;
  const escaped = [...Buffer.from(path)].map((byte) =>
    byte < 32 || byte > 126 || byte === 34 || byte === 92
      ? `\\${byte.toString(8).padStart(3, '0')}`
      : String.fromCharCode(byte),
  );
  return `"${escaped.join('')}"`;
}

export const base85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';

/** Deflated, in lines of up to 52 bytes that start with a letter for their length. */
function literal(bytes: Buffer): string[] {
  const packed = deflateSync(bytes);
  const lines = [`literal ${bytes.length}`];
  for (let start = 0; start < packed.length; start += 52) {
    const chunk = packed.subarray(start, start + 52);
    const padded = Buffer.concat([chunk], Math.ceil(chunk.length / 4) * 4);
    let line = base85.charAt(9 + chunk.length);
    for (let word = 0; word < padded.length; word += 4) {
      for (let power = 4; power >= 0; power--)
        line += base85.charAt(Math.floor(padded.readUInt32BE(word) / 85 ** power) % 85);
    }
    lines.push(line);
  }
  return lines;
}
