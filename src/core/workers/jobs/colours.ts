import { Colouring } from '../../colours/colouring';
import type { ColourInput, Colours, ColourSetup } from '../../colours/types';
import type { Job } from '../protocol';

/** It outlives its job, since a grammar takes up to a second to warm up. */
let last: { key: string; colouring: Colouring } | undefined;

export const start: Job<ColourSetup, ColourInput, Colours[]> = (setup) => {
  const key = JSON.stringify(setup);
  if (last?.key !== key) last = { key, colouring: new Colouring(setup, __dirname) };
  const { colouring } = last;
  return (input) => colouring.colour(input);
};
