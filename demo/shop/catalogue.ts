import type { Item } from './prices';

export const catalogue: Item[] = [
  { name: 'Cable', price: 4, count: 30 },
  { name: 'Sensor', price: 12, count: 8 },
  { name: 'Display', price: 25, count: 3 },
  { name: 'Battery', price: 6, count: 14 },
  { name: 'Antenna', price: 9, count: 5 },
  { name: 'A priceless prototype', price: 900, count: 1 },
];
