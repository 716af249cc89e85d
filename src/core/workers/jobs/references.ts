import { Scanner } from '../../references/scanner';
import type { FileReferences, ScanInput, ScanSetup } from '../../references/types';
import type { Job } from '../protocol';

export const start: Job<ScanSetup, readonly ScanInput[], FileReferences[]> = (setup) => {
  const scanner = new Scanner(setup);
  return (files) => scanner.scan(files);
};
