import { getOrCreate } from '../util/collections';

/** Checkboxes, by number, that keep their dependencies. Law: what is on has all that it needs on. */
export class Ticks {
  private readonly states: boolean[] = [];
  private readonly needs = new Map<number, number[]>();
  private readonly neededBy = new Map<number, number[]>();

  add(on = true): number {
    return this.states.push(on) - 1;
  }

  isOn(tick: number): boolean {
    return this.states[tick] === true;
  }

  /** Each of `ticks` needs all of `needed`. With `mutual`, they tick together. */
  require(ticks: readonly number[], needed: readonly number[], mutual = false): void {
    if (mutual) this.require(needed, ticks);
    if (ticks.length > 1 && needed.length > 1) {
      // A tick that nobody sees stands between them, or there would be a link for each pair.
      const between = [this.add()];
      this.require(ticks, between);
      return this.require(between, needed);
    }
    for (const tick of ticks) {
      for (const other of needed) {
        getOrCreate(this.needs, tick, () => []).push(other);
        getOrCreate(this.neededBy, other, () => []).push(tick);
      }
    }
  }

  /** Returns all that have changed. */
  set(ticks: Iterable<number>, on: boolean): number[] {
    const reached = new Set(ticks);
    const changed: number[] = [];
    for (const tick of reached) {
      if (this.states[tick] === !on) changed.push(tick);
      for (const next of (on ? this.needs : this.neededBy).get(tick) ?? []) reached.add(next);
    }
    for (const tick of changed) this.states[tick] = on;
    return changed;
  }
}
