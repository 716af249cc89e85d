import { host } from '../config';

export function get(path: string): string {
  return `GET ${host}${path}`;
}
