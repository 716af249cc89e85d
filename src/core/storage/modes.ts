export function isExecutable(mode = 0): boolean {
  return (mode & 0o100) !== 0;
}

/** Whoever may read a file may then run it. */
export function withExecutable(mode: number, executable: boolean): number {
  return executable ? mode | ((mode & 0o444) >> 2) : mode & ~0o111;
}
