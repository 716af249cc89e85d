import { withLinksIfAble } from './abilities';

/** The tree that `mixedChange` is for. Its deleted files bring an apply and an undo to more than 100 writes. */
export const mixedTree = withLinksIfAble({
  a: 'AAAA',
  b: 'BBBB',
  'dir/x': 'X'.repeat(5000),
  'dir/sub/y': 'Y',
  'dir/link': { link: 'x' },
  'gone/z': 'Z',
  ...Object.fromEntries([...'12345678'].map((name) => [`gone/${name}`, name])),
  'gone/deep/w': 'W',
  shrinks: 'S'.repeat(100),
});
