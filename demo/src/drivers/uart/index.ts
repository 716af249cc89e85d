import { formatBytes } from '../../util/format';
import { speed } from './config';

export function openUart(): string {
  return `uart at ${formatBytes(speed / 8)}/s`;
}
