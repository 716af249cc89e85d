import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { apply, applySteps, clip, clipSteps } from '../../src/core/edits/edits';
import { forEditor, withLineEnds } from '../../src/core/edits/lines';
import { applyReplacements, compose } from '../../src/core/edits/replacements';

const vectors = (name) =>
  fs
    .readFileSync(`test/fixtures/eclipse-vectors/${name}.jsonl`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line, (_, value) => Object.freeze(value)));
const multi = (...children) => ({ kind: 'multi', children });
const insert = (offset, text, id = undefined) => ({ kind: 'insert', offset, text, id });
const replace = (offset, length, text, id = undefined) => ({ kind: 'replace', offset, length, text, id });
const source = (kind, pair, offset, length, ...children) => ({ kind: `${kind}Source`, pair, offset, length, children });
const target = (kind, pair, offset, id = undefined) => ({ kind: `${kind}Target`, pair, offset, id });
const malformed = { name: 'MalformedEditError' };
/** A step in which each edit is a group of its own, named after its text. */
const step = (...edits) => ({
  edit: multi(...edits.map((edit, id) => ({ ...edit, id }))),
  groups: edits.map((edit, id) => ({ name: edit.text, edits: [id] })),
});

describe("Eclipse's answers", () => {
  const checkClips = (id, clips, take) => {
    for (const { current, preview, ...request } of clips)
      assert.deepEqual({ id, ...take(request) }, { id, current, preview });
  };

  it('to 600 edit trees', () => {
    const cases = vectors('edit-trees');
    assert.equal(cases.length, 600);
    for (const { id, text, edit, result } of cases) {
      if (result.error) {
        assert.throws(() => apply(text, edit), malformed, id);
        continue;
      }
      const { undo, ...actual } = apply(text, edit);
      assert.deepEqual({ id, ...actual }, { id, ...result });
      assert.equal(apply(actual.text, undo).text, text, id);
    }
  });

  it('to 250 previews with groups', () => {
    const cases = vectors('previews');
    assert.equal(cases.length, 250);
    for (const { id, text, edit, groups, preview, clips } of cases) {
      const result = apply(text, edit, groups);
      assert.deepEqual(
        [result.text, apply(result.text, result.undo).text, applySteps(text, [{ edit, groups }]).text],
        [preview, text, preview],
        id,
      );
      checkClips(id, clips, (request) => clip(text, edit, groups, request));
    }
  });

  it('to 100 multi-state changes', () => {
    const cases = vectors('multistate');
    assert.equal(cases.length, 100);
    for (const { id, text, steps, preview, clips } of cases) {
      const result = applySteps(text, steps);
      assert.deepEqual([result.text, apply(result.text, result.undo).text], [preview, text], id);
      checkClips(id, clips, (request) => clipSteps(text, steps, request));
    }
  });
});

describe('Where Eclipse is wrong:', () => {
  const whole = (text, groups = [0]) => ({ groups, region: [0, text.length], expand: false, surround: 0 });
  const line = (region, surround = 0) => ({ groups: [0], region, expand: true, surround });

  it('a multi below a copy source applies in both places', () =>
    assert.equal(
      apply('abc', multi(source('copy', 1, 0, 2, multi(replace(1, 1, 'X'))), target('copy', 1, 3))).text,
      'aXcaX',
    ));

  it('chained sources lose no text', () => {
    const edit = multi(
      source('move', 1, 0, 1),
      source('move', 2, 1, 2, target('move', 1, 2, 7)),
      source('move', 3, 3, 2, target('move', 2, 4)),
      target('move', 3, 6),
    );
    const { text, regions } = apply('abcdef', edit);
    assert.deepEqual([text, regions], ['fdbace', { 7: [3, 1] }]);
  });

  it('a cycle, a target in its own source and a lone end are malformed', () => {
    assert.throws(
      () =>
        apply(
          'abcd',
          multi(source('move', 1, 0, 2, target('move', 2, 1)), source('move', 2, 2, 2, target('move', 1, 3))),
        ),
      /cycle/,
    );
    assert.throws(() => apply('abcd', source('move', 1, 0, 2, target('move', 1, 1))), /inside its own source/);
    assert.throws(() => apply('abcd', source('move', 1, 0, 2)), /exactly one other end/);
  });

  it('an empty multi does not stretch its parent', () =>
    assert.equal(apply('abcd', multi(replace(0, 2, 'X'), multi(multi(), replace(3, 1, 'Y')))).text, 'XcY'));

  it('an empty region expands to its whole line', () => {
    const { edit, groups } = step(insert(4, 'X'));
    assert.deepEqual(clip('aa\nbb\ncc\ndd', edit, groups, line([4, 0])), { current: 'bb', preview: 'bXb' });
    assert.equal(clip('aa\nbb\ncc\ndd', edit, groups, line([4, 0], 1)).current, 'aa\nbb\ncc');
  });

  it('a clip of a multi, or of no group, has its full length', () => {
    const edit = multi({ kind: 'multi', id: 1, offset: 0, length: 4, children: [replace(1, 1, 'X')] });
    assert.equal(clip('abcdef', edit, [{ name: '', edits: [1] }], whole('abcdef')).preview, 'aXcdef');
    assert.equal(clip('abcdef', edit, [], whole('abcdef', [])).preview, 'abcdef');
  });

  it('lines are counted anew when a CRLF is split', () =>
    assert.equal(clipSteps('a\r\nb', [step(insert(2, 'X'))], line([2, 1])).preview, 'X'));

  it('a multi-state clip heeds lengths and flags', () => {
    const steps = [step(replace(1, 1, 'XYZ')), step(replace(7, 1, 'F'))];
    assert.equal(clipSteps('abcdef', steps, whole('abcdef')).preview, 'aXYZcdef');
    assert.equal(clipSteps('abcdef', steps, whole('abcdef', [1])).preview, 'abcdeF');
    steps[1].groups[0].enabled = false;
    assert.equal(clipSteps('abcdef', steps, whole('abcdef', [1])).preview, 'abcdef');
  });

  it('switching a group off moves later edits, and takes along those that depend on it', () => {
    const steps = [step(replace(0, 3, 'first')), step(replace(1, 3, 'IRS'), replace(6, 3, '2')), step(insert(2, '!'))];
    const { text, blocked } = applySteps('one two', steps, { 0: false });
    assert.equal(text, 'one 2');
    assert.deepEqual(
      blocked,
      [1, 3].map((group) => ({ group, reason: "It depends on 'first', which was switched." })),
    );
  });
});

describe('Edits', () => {
  it('never apply half a move', () => {
    const edit = multi({ ...source('move', 1, 0, 2), id: 1 }, target('move', 1, 4, 2));
    for (const id of [1, 2])
      assert.equal(apply('abcd', edit, [{ name: '', edits: [id], enabled: false }]).text, 'abcd');
  });

  it('refuse what is no edit at all', () => {
    const bad = [
      null,
      {},
      { kind: 'toString' },
      insert(-1, ''),
      insert(0.5, ''),
      insert(0, 7),
      { kind: 'delete', offset: 0 },
      { kind: 'multi', offset: 0 },
      { kind: 'multi', children: 1 },
      multi(insert(0, '', 1), insert(0, '', 1)),
    ];
    for (const edit of bad) assert.throws(() => apply('abc', edit), malformed);
    assert.throws(() => apply('abc', multi(), [{ name: 'g', edits: [9] }]), /names the edit 9/);
  });

  it('take 1,000 levels and refuse more', () => {
    const nested = (depth) => Array.from({ length: depth - 1 }).reduce((inner) => multi(inner), insert(0, 'x'));
    assert.equal(applySteps('', [{ edit: nested(1000) }, { edit: nested(1000) }]).text, 'xx');
    assert.throws(() => apply('', nested(100_000)), /deeper than the limit of 1000/);
  });

  it('take 200,000 siblings, and a chain of 50,000 moves', () => {
    assert.equal(
      apply('a'.repeat(200_000), {
        kind: 'multi',
        children: Array.from({ length: 200_000 }, (_, index) => replace(199_999 - index, 1, 'b', index)),
      }).text,
      'b'.repeat(200_000),
    );
    const count = 50_000;
    const links = Array.from({ length: count }, (_, index) =>
      source('move', index, index, 1, ...(index + 1 < count ? [target('move', index + 1, index)] : [])),
    );
    assert.equal(
      apply(`${'a'.repeat(count - 1)}z-`, { kind: 'multi', children: [...links, target('move', 0, count + 1)] }).text,
      `-z${'a'.repeat(count - 1)}`,
    );
  });

  /** Sorted replacements that fit a text of this length, from random numbers. */
  const fitted = (length, seeds, textOf) => {
    let from = 0;
    return seeds.map(([gap, size, inserted]) => {
      const start = Math.min(from + gap, length);
      from = Math.min(start + size, length);
      return { start, end: from, text: textOf(inserted) };
    });
  };
  const seeds = fc.array(fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3)), { maxLength: 4 });

  it('compose as they apply', () =>
    fc.assert(
      fc.property(seeds, seeds, (a, b) => {
        const first = fitted(10, a, (size) => 'ABC'.slice(0, size));
        const middle = applyReplacements('0123456789', first);
        const second = fitted(middle.length, b, (size) => 'xyz'.slice(0, size));
        const both = compose([first, second]);
        assert.equal(applyReplacements('0123456789', both), applyReplacements(middle, second));
        assert.ok(both.every(({ start, end }, index) => start <= end && start >= (both[index - 1]?.end ?? 0)));
      }),
      { seed: 6, numRuns: 3000 },
    ));

  it('are fitted to an editor without cutting a CRLF', () =>
    fc.assert(
      fc.property(seeds, (a) => {
        const text = 'a\r\nb\r\n\r\nc';
        const replacements = fitted(text.length, a, (size) => ['', 'x', 'x\ny', 'x\r\ny'][size]);
        const whole = forEditor(replacements, text, '\r\n');
        assert.equal(
          applyReplacements(text, whole).replaceAll('\r\n', ''),
          withLineEnds(applyReplacements(text, replacements), ''),
        );
        assert.ok(whole.every(({ start, end }) => text[start] !== '\n' && text[end] !== '\n'));
      }),
      { seed: 7, numRuns: 2000 },
    ));

  it('in steps hit the characters that they were written for, whichever groups are off', () =>
    fc.assert(
      fc.property(
        fc.array(seeds, { minLength: 2, maxLength: 4 }),
        fc.array(fc.boolean(), { minLength: 16, maxLength: 16 }),
        (all, on) => {
          // Every character is unique, so the model needs only to know which ones each edit removes and adds.
          let next = 0x100;
          const fresh = (size) => Array.from({ length: size }, () => String.fromCharCode(next++)).join('');
          const original = fresh(10);
          const effects = [];
          let text = original;
          const steps = all.map((each) => {
            const replacements = fitted(text.length, each, fresh);
            effects.push(
              ...replacements.map(({ start, end, text: added }) => ({ removed: text.slice(start, end), added })),
            );
            text = applyReplacements(text, replacements);
            return step(...replacements.map(({ start, end, text: added }) => replace(start, end - start, added)));
          });
          const result = applySteps(original, steps, { ...on });
          const expected = new Set(original);
          for (const [group, { removed, added }] of effects.entries()) {
            if (!on[group] || result.blocked.some((each) => each.group === group)) continue;
            for (const character of removed) assert.ok(expected.delete(character));
            for (const character of added) expected.add(character);
          }
          assert.deepEqual([...result.text].sort(), [...expected].sort());
          const shared = (one, other) => [...one].filter((character) => other.includes(character)).join('');
          assert.equal(shared(result.text, text), shared(text, result.text));
          assert.equal(shared(result.text, original), shared(original, result.text));
          assert.equal(apply(result.text, result.undo).text, original);
          assert.deepEqual(applySteps(original, steps).blocked, []);
        },
      ),
      { seed: 8, numRuns: 3000 },
    ));
});
