import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { Draft } from '../../src/core/changes/draft/draft';
import { UnreadableRecordError } from '../../src/core/changes/journal/recordFormat';
import { importProject } from '../../src/core/eclipse/importProject';
import { readProjectFile } from '../../src/core/eclipse/projectFile';
import { parseFoldersFile } from '../../src/core/folders/definition/parseFoldersFile';
import { addPatch } from '../../src/core/patches/applyPatch';
import { readPatch } from '../../src/core/patches/patchFormat';
import { atOnce } from '../../src/core/util/async';
import { readRenameList } from '../../src/core/refactorings/renameList';
import { ResourceError } from '../../src/core/storage/errors';
import { hostPaths } from '../../src/core/storage/paths';
import { filter, link, matcher, multi, projectXml, variable } from '../support/eclipse';
import { createEngine, mixedChange } from '../support/engine';
import { tempFolder } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { runsOf } from '../support/runs';
import { closeTrees, openTree } from '../support/trees';

const runs = { seed: 11, numRuns: runsOf(400) };
const splinters = [
  ...'{}[]"\\/<>&$*(,:\n\r\0\ufeff\ud800',
  '${',
  '..',
  '-1',
  '1e99',
  'null',
  '@@',
  '__proto__',
  '9'.repeat(30),
];

/** A good input with a few cuts, repeats and foreign pieces; or plain noise. */
function mangled(sample) {
  const piece = fc.oneof(fc.constantFrom('', ...splinters), fc.string({ unit: 'binary', maxLength: 3 }), fc.nat());
  const wounds = fc.array(fc.tuple(fc.noBias(fc.nat(sample.length)), fc.constantFrom(0, 0, 1, 1, 5, 40), piece), {
    maxLength: 3,
  });
  const wound = (text, [at, cut, added]) =>
    text.slice(0, at) +
    (typeof added === 'number' ? sample.substr(added % sample.length, 20) : added) +
    text.slice(at + cut);
  return fc.oneof(
    { weight: 9, arbitrary: wounds.map((each) => each.reduce(wound, sample)) },
    { weight: 1, arbitrary: fc.string({ unit: 'binary' }) },
  );
}

/** `read` gives whether it took the input. It may throw only an error that is worded for the user. */
async function survives(sample, read) {
  const outcomes = new Set();
  const property = fc.asyncProperty(mangled(sample), async (text) => {
    try {
      outcomes.add(await read(text));
    } catch (error) {
      if (!(error instanceof ResourceError || error instanceof UnreadableRecordError)) throw error;
      assert.doesNotMatch(error.message, /Cannot read prop|is not a function/);
      outcomes.add(false);
    }
  });
  await fc.assert(property, runs);
  assert.deepEqual([...outcomes].sort(), [false, true]);
}

describe('Mangled input gives a result or a clear error', function () {
  this.timeout(120_000);
  afterEach(closeTrees);

  async function lister() {
    const root = tempFolder(['p/a.c', 'p/d/b.c']);
    // Whatever the wounds make of a target, nothing outside the scratch folder is walked.
    const { define, files } = await openTree(root, {}, { surroundings: { confinedTo: [root] } });
    return async (text) => {
      await define(text);
      await files('');
      return true;
    };
  }

  it('in a folders file', async () => {
    const list = await lister();
    const rule = { or: [{ regex: '^a(b)+$' }, { not: { largerThan: '1 kB' } }, { modifiedAfter: '2020-01-01' }] };
    const entries = {
      f: { target: '${V}', flatten: 1, include: ['*.{c,h}', rule], folders: { d: { exclude: ['b*'] } } },
      v: { entries: {} },
    };
    await survives(JSON.stringify({ version: 1, variables: { V: 'p' }, entries }), (text) => {
      const { file, problems } = parseFoldersFile(text);
      assert.ok(file ?? problems.length > 0);
      return file ? list(text) : false;
    });
  });

  it('in an Eclipse project, whose import is always a valid entry', async () => {
    const xml = projectXml({
      links: [link('v', 2, 'virtual:/virtual'), link('v/x y', 1, 'PARENT-1-SDK/x%20y')],
      variables: [variable('SDK', '$%7BPROJECT_LOC%7D/d')],
      filters: [
        filter('v', 22, multi('name-matches-false-true-a.*')),
        filter('', 5, matcher('orFilterMatcher', multi('fileLength-largerThan-false-false-10'))),
      ],
    });
    await survives(xml, (text) => {
      const { entry } = importProject(readProjectFile(Buffer.from(text)), 'p');
      assert.deepEqual(parseFoldersFile(JSON.stringify({ version: 1, entries: { entry } })).problems, []);
      return true;
    });
  });

  it('in a patch, which never reaches outside its root', async () => {
    const root = tempFolder({ a: 'one\ntwo\n', b: 'x' });
    const world = createEngine();
    const patch = [
      'diff --git a/a b/c\nrename from a\nrename to c\n--- a/a\n+++ b/c\n@@ -1,2 +1,2 @@\n one\n-two\n+2',
      'diff --git a/b b/b\ndeleted file mode 100644\n--- a/b\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n\\ No newline at end of file',
      'diff --git "a/\\303\\251" "b/\\303\\251"\nnew file mode 100755\n--- /dev/null\n+++ "b/\\303\\251"\n@@ -0,0 +1 @@\n+new\n',
    ].join('\n');
    await survives(patch, async (text) => {
      const draft = await Draft.open(world);
      await addPatch(draft, atOnce(readPatch(text)), root);
      const parts = draft.parts.map(({ part }) => part).filter(({ kind }) => kind !== 'refused');
      for (const each of parts.flatMap(({ location, from, to }) => location ?? [from, to]))
        assert.ok(each.startsWith(hostPaths.child(root, '')));
      return parts.length > 0;
    });
  });

  it('in a list of new names', () =>
    survives(
      'one.c\nsub/two.c\nthree\n',
      (text) => readRenameList(hostPaths, '/r', ['/r/a', '/r/b', '/r/c'], text).problems.length === 0,
    ));

  it('in a record, which is read whole or not at all', async () => {
    const { perform, store } = createEngine();
    await perform(...mixedChange(tempFolder({ ...mixedTree, 'dir/x': 'X'.repeat(30) })));
    const [name] = await store.list();
    const record = await (await store.open(name)).whole();
    await survives(fs.readFileSync(store.fileOf(name), 'latin1'), async (text) => {
      fs.writeFileSync(store.fileOf(name), text, 'latin1');
      assert.deepEqual(await (await store.open(name)).whole(), record);
      return true;
    });
  });
});
