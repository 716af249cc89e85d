import { withDiscount, priceOf, type Item } from './prices';
import { catalogue } from './catalogue';

export function total(items: Item[]): number {
  return items.reduce((price, item) => price + priceOf(item), 0);
}

export function dearest(items = catalogue): Item | undefined {
  return [...items].sort((a, b) => priceOf(b) - priceOf(a) || b.price - a.price)[0];
}

export function onSale(item: Item): Item {
  return { ...item, price: withDiscount(item.price, 10) };
}
