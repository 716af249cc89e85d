import { openSpi } from '../drivers/spi';
import { openUart } from '../drivers/uart';
import { get } from '../net/http/client';
import { formatBytes } from '../util/format';

export function start(): string[] {
  return [openUart(), openSpi(), get('/status'), formatBytes(2048)];
}
