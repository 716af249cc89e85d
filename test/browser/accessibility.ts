import assert from 'node:assert/strict';
import { source as axeSource } from 'axe-core';

export async function assertAccessible(panel) {
  if (!(await panel.evaluate('"axe" in window'))) await panel.evaluate(axeSource);
  const { violations, passes } = await panel.evaluate('axe.run(document, { iframes: false })');
  assert.ok(passes.length > 10);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  assert.deepEqual(
    serious.flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`),
    ),
    [],
  );
}
