/**
 * What a module in `jobs/` exports as `start`. Each worker that takes part calls it once, and then the result for each
 * input, so it can keep what it has learnt in between.
 */
export type Job<Setup, Input, Output> = (setup: Setup) => (input: Input) => Output | Promise<Output>;

export interface JobModule {
  readonly start: Job<unknown, unknown, unknown>;
  /** The memory in an output that the host takes over, in place of a copy. */
  readonly handedOver?: (output: unknown) => ArrayBuffer[];
}

/** An `input` is answered, after a word that its turn has come. */
export type Request =
  | { readonly type: 'start'; readonly module: string; readonly setup: unknown }
  | { readonly type: 'input'; readonly input: unknown }
  | { readonly type: 'end' };

export type Answer = 'begun' | { readonly output: unknown } | { readonly error: Error };
