// Random changes of awkward trees, and the laws that every one of them must keep. A driver runs them on the core or in
// VS Code. What each part is meant to do is played on a second folder with plain calls of `fs`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { has, withLinksIfAble } from './abilities';
import { readEverything, tempFolder, writeTree } from './files';

const plainNames = ['a', 'b', 'c', 'd/a', 'd/b', 'e/a'];
const links = withLinksIfAble({ soft: { link: 'a' }, via: { link: 'd' }, 'e/up': { link: '../b' } });
const textNames = [...plainNames, 'hard', ...(has('symbolic links') ? ['soft', 'via/a', 'via/b', 'e/up'] : [])];
const name = fc.constantFrom(...textNames, ...textNames, 'd', 'e', 'via', 'new', 'new/a', 'd/new', 'e/d');
const lineEnd = fc.constantFrom('\n', '\r\n');
const file = fc.record({
  form: fc.constantFrom('plain', 'plain', 'legacy', 'bom', 'utf16'),
  lineEnds: fc.array(lineEnd, { minLength: 5, maxLength: 5 }),
});
const step = fc.record({
  kind: fc.constantFrom('text', 'text', 'text', 'text', 'move', 'move', 'swap', 'create', 'delete', 'copy', 'empty'),
  one: name,
  other: name,
  token: fc.nat(3),
  payload: fc.constantFrom('', 'é', '\n', 'x\r\ny'),
});

export const scenarios = fc.record({
  files: fc.array(file, { minLength: plainNames.length, maxLength: plainNames.length }),
  editors: fc.uniqueArray(fc.tuple(fc.constantFrom(...textNames), fc.boolean()), {
    maxLength: 3,
    selector: ([each]) => each,
  }),
  steps: fc.array(step, { minLength: 1, maxLength: 8, size: 'max' }),
  ticks: fc.array(fc.tuple(fc.nat(), fc.constantFrom(false, false, true)), { maxLength: 3 }),
});

/** Each text starts with the number of its file, so that it can be told wherever it goes. */
const textOf = (id, lineEnds) => [`[${id}] é`, 't0', 't1', 't2', 't3'].map((line, at) => line + lineEnds[at]).join('');
const idOf = (text) => /\[(\d+)\]/.exec(text)?.[1];
const evened = (text) => text.replaceAll('\r\n', '\n');

function encode(text, form) {
  if (form === 'utf16') return Buffer.from(`\ufeff${text}`, 'utf16le');
  return Buffer.from(form === 'bom' ? `\ufeff${text}` : text, form === 'legacy' ? 'latin1' : 'utf8');
}

function decode(bytes, encoding) {
  if (bytes[0] === 0xff) return bytes.subarray(2).toString('utf16le');
  return bytes[0] === 0xef ? bytes.subarray(3).toString() : bytes.toString(encoding === 'utf8' ? 'utf8' : 'latin1');
}

/** One character a byte, or a unit of UTF-16, so that equal texts mean equal bytes. */
const exactly = (bytes) => bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'latin1');

function filesBelow(location) {
  const stat = fs.lstatSync(location, { throwIfNoEntry: false });
  if (stat?.isDirectory()) return fs.readdirSync(location).flatMap((each) => filesBelow(path.join(location, each)));
  return stat?.isFile() ? [location] : [];
}

function succeeds(work) {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/** What the author of a change takes the files to be: every part is done, even one whose destination is taken. */
class Intent {
  parts = [];
  /** The token that each edit replaces, and in which file. */
  edits = [];
  /** The files that a delete is meant for. */
  doomed = new Set();
  originals = new Map();

  constructor(root, model) {
    Object.assign(this, { root, model, limbo: tempFolder() });
  }

  read = (each) => JSON.parse(fs.readFileSync(path.resolve(this.model, each), 'utf8'));
  write = (each, state) => fs.writeFileSync(path.resolve(this.model, each), JSON.stringify(state));
  real = (each) => path.join(this.root, each);

  play({ kind, one, other, token, payload }) {
    if (kind === 'text') return this.edit(one, `t${token}`, payload);
    if (kind === 'create') return this.create(one);
    if (kind === 'delete') return this.delete(one);
    if (kind === 'swap')
      return [
        [one, 'spare'],
        [other, one],
        ['spare', other],
      ].forEach((pair) => this.transfer('move', ...pair));
    if (kind !== 'empty') return this.transfer(kind, one, other);
    this.transfer('move', 'd/a', one);
    this.transfer('move', 'd/b', other);
    this.delete('d');
  }

  edit(each, token, payload) {
    const text = `<${this.edits.length}:${payload}>`;
    let offset = 0;
    const found = succeeds(() => {
      const state = this.read(each);
      // With the token gone, the edit lies past the end, and so fails.
      offset = state.buffer.includes(token) ? state.buffer.indexOf(token) : 9999;
      this.edits.push({ token, id: idOf(state.buffer) });
      if (offset < 9999) this.write(each, { ...state, edited: true, buffer: state.buffer.replace(token, text) });
    });
    if (!found) this.edits.push({});
    const edit = { kind: 'replace', offset, length: token.length, text };
    this.parts.push({ kind: 'text', location: this.real(each), steps: [{ edit }] });
  }

  create(each) {
    const id = String(100 + this.parts.length);
    const contents = textOf(id, Array(5).fill('\n')).replace('é', 'e');
    this.originals.set(id, Buffer.from(contents));
    this.parts.push({ kind: 'create', location: this.real(each), contents });
    succeeds(() => (this.clear(each), this.write(each, { saved: contents, buffer: contents })));
  }

  delete(each) {
    this.parts.push({ kind: 'delete', location: this.real(each) });
    succeeds(() => {
      for (const inside of filesBelow(path.join(this.model, each))) this.doomed.add(idOf(this.read(inside).saved));
      fs.rmSync(path.join(this.model, each), { recursive: true });
    });
  }

  transfer(kind, from, to) {
    this.parts.push({ kind, from: this.real(from), to: this.real(to) });
    const [source, destination] = [from, to].map((each) => path.join(this.model, each));
    const nameOf = (location) => path.join(fs.realpathSync(path.dirname(location)), path.basename(location));
    if (kind === 'move' && succeeds(() => assert.equal(nameOf(source), nameOf(destination)))) return;
    succeeds(() => {
      this.clear(to);
      if (kind === 'move') return fs.renameSync(source, destination);
      fs.cpSync(fs.realpathSync(source), destination, { recursive: true, verbatimSymlinks: true });
      for (const copy of filesBelow(destination)) {
        const state = this.read(copy);
        if (!state.edited) this.write(copy, { ...state, buffer: state.saved });
      }
    });
  }

  /** What is in the way was never meant, so it goes where no later part finds it. */
  clear(each) {
    const location = path.join(this.model, each);
    succeeds(() => fs.renameSync(location, path.join(this.limbo, String(this.parts.length))));
    fs.mkdirSync(path.dirname(location), { recursive: true });
  }

  /** A text without its edits. Each of those must be one that was meant for this file. */
  unedited(text) {
    return text.replace(/<(\d+):[^>]*>/g, (_, index) => {
      assert.equal(idOf(text), this.edits[index].id, `Edit ${index} is in another file: ${JSON.stringify(text)}`);
      return this.edits[index].token;
    });
  }
}

/**
 * @param driver Has `encoding`, `folder()`, `open(location, typed)`, which gives the editor's text, `unsaved()`, which
 * gives texts by real location, `preview(parts)`, `undo()` and `redo()`.
 * @returns Whether anything was applied.
 */
export async function assertLawsHold(driver, { files, editors, steps, ticks }) {
  const [root, model] = [driver.folder(), tempFolder()];
  const intent = new Intent(root, model);
  for (const [id, each] of plainNames.entries()) {
    const bytes = encode(textOf(id, files[id].lineEnds), files[id].form);
    const saved = decode(bytes, driver.encoding);
    intent.originals.set(String(id), bytes);
    writeTree(root, { [each]: bytes });
    writeTree(model, { [each]: JSON.stringify({ saved, buffer: saved }) });
  }
  for (const folder of [root, model]) {
    writeTree(folder, links);
    fs.linkSync(path.join(folder, 'c'), path.join(folder, 'hard'));
  }
  const typedIn = new Map();
  for (const [each, typing] of editors) {
    const state = intent.read(each);
    if (typedIn.has(idOf(state.saved))) continue;
    const buffer = await driver.open(path.join(root, each), typing ? 'typed\n' : '');
    intent.write(each, { ...state, buffer });
    if (typing) typedIn.set(idOf(buffer), buffer);
  }
  for (const each of steps) intent.play(each);

  const state = () => ({ ...readEverything(root), unsaved: Object.values(driver.unsaved()).sort() });
  const [before, unsavedBefore] = [state(), driver.unsaved()];
  const preview = await driver.preview(intent.parts);
  for (const [index, on] of ticks) preview.tick(index, on);
  let shown, result;
  for (let round = 0; round < intent.parts.length + 1 && !result?.ok; round++) {
    for (const problem of result?.problems ?? []) preview.untick(problem);
    shown = await preview.texts();
    result = await preview.apply();
    if (!result.ok) assert.deepEqual(state(), before, `It failed, but left a trace: ${result.problems[0].message}`);
  }
  if (!result.ok) return false;

  const [after, unsaved] = [state(), driver.unsaved()];
  const unsavedByFile = new Map(Object.entries(unsaved).map(([location, text]) => [fs.statSync(location).ino, text]));
  for (const [location, text] of Object.entries(shown)) {
    if (filesBelow(location)[0] !== location) continue;
    const written = unsavedByFile.get(fs.statSync(location).ino) ?? decode(fs.readFileSync(location), driver.encoding);
    assert.equal(written, text, `${location} is not as it was shown`);
  }

  const found = new Set();
  for (const location of filesBelow(root)) {
    const bytes = fs.readFileSync(location);
    const [text, id] = [intent.unedited(exactly(bytes)), idOf(exactly(bytes))];
    found.add(id);
    // The copy of a file whose unsaved text has edits starts from that text.
    if (text.includes('typed'))
      assert.equal(evened(intent.unedited(decode(bytes, driver.encoding))), evened(typedIn.get(id)));
    else assert.equal(text, exactly(intent.originals.get(id)), `${location} has changed outside its edits`);
  }
  for (const id of plainNames.keys())
    assert.ok(found.has(String(id)) || (preview.doomed ?? intent.doomed).has(String(id)), `File ${id} is lost`);
  assert.deepEqual(
    Object.values(unsaved)
      .map((text) => intent.unedited(text))
      .sort(),
    [...typedIn.values()].sort(),
  );
  for (const [location, text] of Object.entries(unsaved))
    assert.equal(idOf(exactly(fs.readFileSync(location))), idOf(text), `The editor of ${location} is on another file`);

  if (!preview.hasRecord(before, after)) return false;
  assert.deepEqual([await driver.undo(), state()], [{ ok: true }, before]);
  assert.deepEqual(Object.keys(driver.unsaved()).sort(), Object.keys(unsavedBefore).sort());
  assert.deepEqual([await driver.redo(), state()], [{ ok: true }, after]);
  return true;
}
