import { formatBytes } from '../../util/format';
import { speed } from './config';

export function openSpi(): string {
  return `spi at ${formatBytes(speed / 8)}/s`;
}
