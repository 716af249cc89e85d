export interface Item {
  name: string;
  price: number;
  count: number;
}

export function priceOf({ price, count }: Item): number {
  return price * count;
}

export function withDiscount(price: number, percent: number): number {
  return price - (price * percent) / 100;
}
