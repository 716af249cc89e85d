import { setTimeout } from 'node:timers/promises';

/** Repeats a check until it stops throwing. The limit only ends a failing test; it measures nothing. */
export async function eventually(check, limitMs = 20_000) {
  for (const start = Date.now(); ; await setTimeout(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() - start > limitMs) throw error;
    }
  }
}
