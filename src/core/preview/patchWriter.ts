import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { structuredPatch } from 'diff';
import { sameBytes, type Operation } from '../changes/operations';
import { Budget, readItems } from '../changes/plan/items';
import { VirtualTree } from '../changes/plan/virtualTree';
import { decodeFile, patchFile } from '../changes/text/encodings';
import type { World } from '../changes/text/snapshot';
import { difference } from '../edits/replacements';
import { ifMissing, refuse } from '../storage/errors';
import { pacer } from '../util/async';

/** A file as git sees it. */
interface Blob {
  readonly location: string;
  readonly bytes: Uint8Array;
  readonly mode: '100644' | '100755' | '120000';
}

/** The patch that `git apply`, run in `root`, needs to do on disk what the operations would. */
export async function writePatch(world: World, operations: readonly Operation[], root: string): Promise<string> {
  const { paths } = world.disk;
  const pathOf = ({ location }: Blob): string =>
    (paths.isAbsolute(location) ? paths.below(root, location)?.join('/') : undefined) ??
    refuse(`'${location}' is not below '${root}', so one patch cannot hold it. Untick it.`);
  let patch = '';
  for (const { before, after } of await netEffect(world, operations)) {
    patch += filePatch(
      before && { ...before, location: pathOf(before) },
      after && { ...after, location: pathOf(after) },
    );
    if (pacer.due) await pacer.rest();
  }
  return patch;
}

async function netEffect(
  { disk, editors }: World,
  operations: readonly Operation[],
): Promise<{ before?: Blob; after?: Blob }[]> {
  const { paths } = disk;
  const all: { before?: Blob; after?: Blob }[] = [];
  const current = new Map<string, (typeof all)[number]>();
  const known = new Set<string>();
  const original = new VirtualTree(disk);
  const put = (file: (typeof all)[number], after: Blob | undefined): void => {
    if (current.get(file.after?.location ?? '') === file) current.delete(file.after?.location ?? '');
    file.after = after;
    if (after) current.set(after.location, file);
  };
  const blobsOf = (location: string, items: Awaited<ReturnType<typeof readItems>>['items']): Blob[] =>
    items.flatMap((item): Blob[] => {
      const own = paths.resolve(location, ...item.path);
      if (item.type === 'folder') return [];
      return [
        item.type === 'link'
          ? { location: own, bytes: Buffer.from(item.target), mode: '120000' }
          : { location: own, bytes: item.bytes, mode: modeOf(item.mode) },
      ];
    });
  /** The files at or below a location now, read from disk where the operations have not met them yet. */
  const filesAt = async (location: string): Promise<typeof all> => {
    const single = current.get(location);
    if (single) return [single];
    const node = (await original.resolve(location, false).catch(ifMissing))?.node;
    for (const blob of node ? blobsOf(location, (await readItems(original, node, new Budget())).items) : []) {
      if (known.has(blob.location)) continue;
      known.add(blob.location);
      all.push({ before: blob });
      put(all.at(-1) ?? {}, blob);
    }
    const own = current.get(location);
    return own ? [own] : [...current].flatMap(([each, file]) => (paths.contains(location, each) ? file : []));
  };

  for (const operation of operations) {
    if (operation.kind === 'create') {
      for (const blob of blobsOf(operation.location, [...operation.items])) {
        // Git has no way to say that a file is deleted and made anew, only that it changes.
        const reborn = all.find(
          ({ before, after }) =>
            !after &&
            known.has(blob.location) &&
            before?.location === blob.location &&
            (before.mode === '120000') === (blob.mode === '120000'),
        );
        if (!reborn) all.push({});
        put(reborn ?? all.at(-1) ?? {}, blob);
      }
      continue;
    }
    if (operation.kind === 'edit' && !operation.before.bytes)
      refuse(`'${operation.location}' is untitled, so a patch cannot hold it. Save or untick it.`);
    for (const file of await filesAt(operation.kind === 'move' ? operation.from : operation.location)) {
      const blob = file.after as Blob;
      if (operation.kind === 'delete') put(file, undefined);
      else if (operation.kind === 'move')
        put(file, {
          ...blob,
          location: paths.resolve(operation.to, ...(paths.below(operation.from, blob.location) ?? [])),
        });
      else if (operation.kind === 'mode') put(file, { ...blob, mode: modeOf(operation.after) });
      else if (operation.kind === 'write') put(file, { ...blob, bytes: operation.after });
      else if (operation.kind === 'edit') {
        const onDisk = decodeFile(
          blob.bytes,
          editors.documentAt(operation.location)?.encoding ?? editors.encodingFor(blob.location),
        );
        if (onDisk)
          put(file, {
            ...blob,
            bytes: patchFile(onDisk, difference(onDisk.text, operation.after.text), blob.location),
          });
      }
    }
  }
  return all;
}

function modeOf(mode = 0): Blob['mode'] {
  return mode & 0o100 ? '100755' : '100644';
}

function filePatch(before: Blob | undefined, after: Blob | undefined): string {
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
  // Text on the clipboard is Unicode, so only git's binary form can carry other bytes.
  if ([old, fresh].some((bytes) => !isUtf8(bytes) || bytes.includes(0)))
    return `${[...lines, 'GIT binary patch', ...literal(fresh)].join('\n')}\n\n`;
  const name = (blob: Blob | undefined, prefix: string): string =>
    blob ? quoted(prefix + blob.location) + (blob.location.includes(' ') ? '\t' : '') : '/dev/null';
  return `${[...lines, `--- ${name(before, 'a/')}`, `+++ ${name(after, 'b/')}`].concat(hunksOf(old.toString(), fresh.toString())).join('\n')}\n`;
}

function hunksOf(old: string, fresh: string): string[] {
  const hunks = (
    a: string,
    b: string,
  ): { oldStart: number; oldLines: number; newStart: number; newLines: number; lines: string[] }[] | undefined =>
    structuredPatch('', '', a, b, '', '', { context: 3, timeout: 500 })?.hunks;
  const all = (sign: string, text: string): string[] => [
    ...(text.match(/[^\n]*\n|[^\n]+/g) ?? []).map((line) => sign + line.replace(/\n$/, '')),
  ];
  const marked = (lines: string[], text: string): string[] =>
    text === '' || text.endsWith('\n') ? lines : [...lines, '\\ No newline at end of file'];
  const whole = (): NonNullable<ReturnType<typeof hunks>> => {
    const [removed, added] = [all('-', old), all('+', fresh)];
    return [
      {
        oldStart: 1,
        oldLines: removed.length,
        newStart: 1,
        newLines: added.length,
        lines: marked(removed, old).concat(marked(added, fresh)),
      },
    ];
  };
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  return (hunks(old, fresh) ?? whole()).flatMap((hunk) =>
    [`@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`].concat(hunk.lines),
  );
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

const base85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';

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
