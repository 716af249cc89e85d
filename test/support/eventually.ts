import { setTimeout } from 'node:timers/promises';

/** How long a test waits before it fails. Lower it to see failures sooner. */
export const patienceMs = Number(process.env.REFOLD_TEST_PATIENCE_MS ?? 20_000);

/** Repeats a check until it stops throwing. The limit only ends a failing test; it measures nothing. */
export async function eventually(check, limitMs = patienceMs) {
  for (const start = Date.now(); ; await setTimeout(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() - start > limitMs) throw error;
    }
  }
}
