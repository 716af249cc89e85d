import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { groupsOf } from '../../src/core/edits/groups';
import { Knots } from '../../src/core/edits/knots';
import { applyReplacements } from '../../src/core/edits/replacements';
import { Revision } from '../../src/core/edits/revision';
import { outermostEdits } from '../../src/core/edits/selection';
import { stepOf, Steps } from '../../src/core/edits/steps';
import { atOnce } from '../../src/core/util/async';

/** Switches the given groups both ways, knot by knot and on the whole text. */
function assertKnotsAgree(text, steps, switches) {
  const revision = Revision.of(text).after(steps);
  const groups = revision.steps.map(groupsOf);
  const given = groups.flat().flatMap((group, index) => (group.given ? index : []));
  const isOn = (group) => switches[group % switches.length];
  const whole = new Steps(revision).evaluate(isOn);
  const knots = atOnce(Knots.of(revision, groups)).all.map((knot) =>
    knot.evaluate((group) => !given.includes(group) || isOn(given.indexOf(group))),
  );
  // A group of nothing but markers has no checkbox that could show as blocked.
  const hasEffect = (group) => groups.flat()[given[group]].edits.some((edit) => outermostEdits(edit).length > 0);
  const replacements = knots.flatMap((knot) => knot.replacements).sort((a, b) => a.start - b.start);
  const blocked = knots
    .flatMap((knot) => [...knot.blocked.keys()])
    .flatMap((group) => (given.includes(group) ? given.indexOf(group) : []));
  assert.deepEqual(
    [
      applyReplacements(text, replacements),
      [...whole.blocked.keys()].filter((group) => hasEffect(group) && !blocked.includes(group)),
    ],
    [whole.text, []],
  );
}

describe('The knots of a text give what its steps give', () => {
  const switches = fc.array(fc.boolean(), { minLength: 11, maxLength: 11 });

  it("for Eclipse's trees, with moves, copies and nested groups", () => {
    const vectors = ['previews', 'multistate'].flatMap((name) =>
      fs
        .readFileSync(`test/fixtures/eclipse-vectors/${name}.jsonl`, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
    for (const [seed, { text, edit, groups, steps = [{ edit, groups }] }] of vectors.entries())
      for (const each of fc.sample(switches, { seed, numRuns: 6 })) assertKnotsAgree(text, steps, each);
  });

  it('for many steps that touch and overlap', () => {
    const seeds = fc.array(fc.tuple(fc.nat(6), fc.nat(3), fc.constantFrom('', 'X', 'YZ')), { maxLength: 4 });
    fc.assert(
      fc.property(fc.array(seeds, { maxLength: 6 }), switches, (all, each) => {
        const text = 'abcdefghijklmnopqrst';
        let { length } = text;
        const steps = all.map((own) => {
          let at = 0;
          const replacements = own.map(([gap, size, inserted]) => ({
            start: (at = Math.min(at + gap, length)),
            end: (at = Math.min(at + size, length)),
            text: inserted,
          }));
          length += replacements.reduce(
            (sum, { start, end, text: inserted }) => sum + inserted.length - end + start,
            0,
          );
          return stepOf(replacements);
        });
        assertKnotsAgree(text, steps, each);
      }),
      { seed: 16, numRuns: 3000 },
    );
  });

  it('and edits that lie apart are knots of their own, through any number of steps', () => {
    const steps = Array.from({ length: 50 }, (_, index) =>
      stepOf([{ start: index * 3, end: index * 3 + 1, text: 'XY' }]),
    );
    const revision = Revision.of('a '.repeat(50)).after(steps);
    assert.equal(atOnce(Knots.of(revision, revision.steps.map(groupsOf))).all.length, 50);
  });
});
