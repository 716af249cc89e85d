// Sizes, ages and dates as filters spell them. Each parser gives undefined for what it cannot read.

const bytesPer = new Map(Object.entries({ '': 1, b: 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30 }));
const msPer = new Map(Object.entries({ s: 1e3, min: 60e3, h: 3600e3, d: 86_400e3, w: 604_800e3 }));

function parseQuantity(value: unknown, units: ReadonlyMap<string, number>): number | undefined {
  const [, amount, unit] = (typeof value === 'string' && /^(\d+(?:\.\d+)?)\s*([a-z]*)$/i.exec(value.trim())) || [];
  const factor = unit === undefined ? undefined : units.get(unit.toLowerCase());
  return factor === undefined ? undefined : Number(amount) * factor;
}

export const sizeHint = 'a number of bytes, or a size such as "10 KB" (units: B, KB, MB, GB)';

/** Bytes. A KB is 1,024 of them. */
export function parseSize(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 ? value : parseQuantity(value, bytesPer);
}

export const ageHint = 'an age such as "2 h" (units: s, min, h, d, w)';

/** Milliseconds. */
export function parseAge(value: unknown): number | undefined {
  return parseQuantity(value, msPer);
}

export const dateHint = 'a date such as "2025-03-31" or "2025-03-31T14:00Z"';

/** Milliseconds since 1970. Without a zone the time is local, and without a time it is the start of the day. */
export function parseDate(value: unknown): number | undefined {
  const pattern = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?))?$/;
  const [, day, time = '00:00'] = (typeof value === 'string' && pattern.exec(value.trim())) || [];
  const parsed = Date.parse(`${day}T${time}`);
  // `Date` reads 30 February as a day in March.
  return day && !Number.isNaN(parsed) && new Date(day).toISOString().startsWith(day) ? parsed : undefined;
}
