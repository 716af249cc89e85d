/** Numbers in a row, all zero at first. Changing one and summing those before one take logarithmic time. */
export class RunningSums {
  /** A Fenwick tree. */
  private readonly sums: Float64Array;

  constructor(readonly count: number) {
    this.sums = new Float64Array(count + 1);
  }

  get total(): number {
    return this.before(this.count);
  }

  add(index: number, amount: number): void {
    for (let at = index + 1; amount !== 0 && at <= this.count; at += at & -at)
      this.sums[at] = (this.sums[at] as number) + amount;
  }

  before(index: number): number {
    let sum = 0;
    for (let at = index; at > 0; at -= at & -at) sum += this.sums[at] as number;
    return sum;
  }
}
