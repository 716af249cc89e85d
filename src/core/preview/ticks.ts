import { getOrCreate } from '../util/collections';

/** Checkboxes, by number, that keep their dependencies. Law: what is on has all that it needs on. */
export class Ticks {
  private readonly states: boolean[] = [];
  private readonly needs = new Map<number, number[]>();
  private readonly neededBy = new Map<number, number[]>();

  get count(): number {
    return this.states.length;
  }

  add(on = true): number {
    return this.states.push(on) - 1;
  }

  isOn(tick: number): boolean {
    return this.states[tick] === true;
  }

  /** With `mutual`, the two tick together. */
  require(tick: number, needed: number, mutual = false): void {
    getOrCreate(this.needs, tick, () => []).push(needed);
    getOrCreate(this.neededBy, needed, () => []).push(tick);
    if (mutual) this.require(needed, tick);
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
