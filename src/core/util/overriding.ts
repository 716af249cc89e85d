/** An object that answers as `target` does, but for some of its calls. */
export function overriding<T extends object>(target: T, overrides: Partial<T>): T {
  return new Proxy(target, {
    get(_, name) {
      const own: unknown = Reflect.get(Object.hasOwn(overrides, name) ? overrides : target, name);
      return typeof own === 'function' ? (own.bind(target) as unknown) : own;
    },
  });
}
