import fs from 'node:fs';
import path from 'node:path';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { tempFolder } from './files';
import { diskWith } from './trees';

/**
 * A disk and a store that lose their power at the n-th call that writes or flushes. Of all that has not been flushed by
 * then, any part is dropped, and bytes are torn block by block.
 */
export function volatileMachine(fatalCall, random) {
  /** `on` has the files or folders whose flush makes it last. */
  let pending = [];
  const limbo = tempFolder();
  const underWay = new Set();
  let calls = 0;
  let cut;
  const wasCut = new Promise((resolve) => (cut = resolve));
  const idOf = (location) => fs.lstatSync(location, { throwIfNoEntry: false })?.ino;
  const note = (locations, drop) => pending.push({ on: locations.map(idOf), drop });
  const flush = async (location) => {
    const id = fs.existsSync(location) ? idOf(location) : undefined;
    pending = pending.filter(({ on }) => id === undefined || !on.includes(id));
  };
  const powered =
    (work) =>
    (...args) => {
      if (++calls >= fatalCall) return (cut(), new Promise(() => {}));
      const call = work(...args).finally(() => underWay.delete(call));
      underWay.add(call);
      return call;
    };
  /** A second name reaches the file wherever it goes. */
  const hold = (location) => {
    const held = path.join(limbo, crypto.randomUUID());
    fs.linkSync(location, held);
    return held;
  };
  const noteBytes = (location, before, after) => {
    const held = hold(location);
    note([location], () => {
      const blocks = [before, after, Buffer.alloc(0)];
      const bytes = Buffer.alloc((random() < 0.5 ? before : after).length);
      const isTorn = random() < 0.5;
      for (let start = 0; start < bytes.length; start += 16)
        Buffer.from(blocks[isTorn ? Math.floor(random() * 3) : 0].subarray(start, start + 16)).copy(bytes, start);
      fs.writeFileSync(held, bytes);
    });
  };
  const noteRename = (from, to) =>
    note([path.dirname(from), path.dirname(to)], () => fs.existsSync(from) || fs.renameSync(to, from));
  const noteNew = (location) =>
    note([path.dirname(location)], () =>
      (fs.lstatSync(location).isDirectory() ? fs.rmdirSync : fs.unlinkSync)(location),
    );
  const removing = async (location, work) => {
    const stat = fs.lstatSync(location, { throwIfNoEntry: false });
    const held = stat && !stat.isDirectory() && hold(location);
    await work();
    if (stat)
      note([path.dirname(location)], () => (held ? fs.linkSync(held, location) : fs.mkdirSync(location, stat.mode)));
  };

  const disk = diskWith({
    flush: powered((_, location) => flush(location)),
    overwriteFile: powered(async (real, location, bytes, ...rest) => {
      const before = fs.readFileSync(location);
      return (await real(location, bytes, ...rest)) && (noteBytes(location, before, bytes), true);
    }),
    createFile: powered(async (real, location, bytes, mode) => {
      await real(location, bytes, mode);
      noteNew(location);
      noteBytes(location, Buffer.alloc(0), bytes);
    }),
    createLink: powered((real, location, target) => real(location, target).then(() => noteNew(location))),
    createDirectory: powered((real, location) => real(location).then(() => noteNew(location))),
    move: powered((real, from, to) => real(from, to).then(() => noteRename(from, to))),
    remove: powered((real, location, recursive) => removing(location, () => real(location, recursive))),
  });

  const store = new RecordStore(tempFolder());
  const records = path.join(store.folder, 'records');
  const rename = store.rename.bind(store);
  const removeFile = store.removeFile.bind(store);
  store.flush = powered(() => flush(records));
  store.rename = powered((name, changes) =>
    rename(name, changes).then((next) => (noteRename(store.fileOf(name), store.fileOf(next)), next)),
  );
  store.removeFile = powered((file) => removing(file, () => removeFile(file)));

  return {
    disk,
    store,
    wasCut,
    /** Gives the store as the next start finds it. */
    async restart() {
      await Promise.allSettled(underWay);
      const share = random();
      for (const { drop } of pending.toReversed()) {
        try {
          if (random() < share) drop();
        } catch {
          // What came after it has lasted, and so it has too.
        }
      }
      const folder = tempFolder();
      if (fs.existsSync(records)) fs.cpSync(records, path.join(folder, 'records'), { recursive: true });
      return new RecordStore(folder);
    },
  };
}
