/**
 * What a module in `jobs/` exports as `start`. Each worker that takes part calls it once, and then the result for each
 * input, so it can keep what it has learnt in between.
 */
export type Job<Setup, Input, Output> = (setup: Setup) => (input: Input) => Output | Promise<Output>;

/** Only an `input` is answered. */
export type Request =
  | { readonly type: 'start'; readonly module: string; readonly setup: unknown }
  | { readonly type: 'input'; readonly input: unknown }
  | { readonly type: 'end' };

export type Answer = { readonly output: unknown } | { readonly error: Error };
