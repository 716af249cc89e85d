import assert from 'node:assert/strict';
import { portableTarget } from '../../src/core/folders/definition/portableTarget';
import { resolveTarget } from '../../src/core/folders/definition/variables';
import { Paths } from '../../src/core/storage/paths';

const file = { SDK: '/opt/sdk', LIB: '${SDK}/lib', A: '${B}', B: '${A}/x', TOOLS: '/shared', REL: '../rel' };
const posix = {
  paths: new Paths('linux'),
  workspaceFolder: '/home/u/code/app',
  userHome: '/home/u',
  environment: { X: '/env' },
  tables: [{ TOOLS: '/mine' }, file],
};
const windows = {
  paths: new Paths('win32'),
  workspaceFolder: 'c:\\code\\app',
  userHome: 'c:\\Users\\u',
  environment: {},
  tables: [{ SDK: 'file:///D:/My%20SDK' }],
};

describe('Path variables', () => {
  const resolved = [
    [posix, 'src\\lib/', '/home/u/code/app/src/lib'],
    [posix, '${workspaceFolder}/../x', '/home/u/code/x'],
    [posix, '${userHome}/x', '/home/u/x'],
    [posix, '${env:X}/x', '/env/x'],
    [posix, '${LIB}/x', '/opt/sdk/lib/x'],
    [posix, '${TOOLS}', '/mine'],
    [posix, '${REL}/x', '/home/u/code/rel/x'],
    [posix, 'file:///a%20b/c%23', '/a b/c#'],
    [posix, '$${SDK}', '/home/u/code/app/${SDK}'],
    [windows, 'src/lib', 'c:\\code\\app\\src\\lib'],
    [windows, '${SDK}\\inc', 'D:\\My SDK\\inc'],
    [windows, '\\\\server\\share\\x', '\\\\server\\share\\x'],
    [windows, 'file://server/share/x', '\\\\server\\share\\x'],
  ];
  for (const [context, target, location] of resolved)
    it(`${target} is ${location}`, () => assert.equal(resolveTarget(target, context), location));

  const refused = [
    ['${NOPE}/x', /\$\{NOPE\} is not defined. Define it/],
    ['${A}', /cycle: A → B → A/],
    ['${env:NOPE}', /NOPE is not set/],
    ['C:\\sdk', /is a Windows path/],
  ];
  for (const [target, message] of refused)
    it(`${target} names its fault`, () => assert.throws(() => resolveTarget(target, posix), message));

  it('stop variables that double at each step', () => {
    const table = Object.fromEntries(
      Array.from({ length: 60 }, (_, n) => [`V${n}`, n ? `\${V${n - 1}}\${V${n - 1}}` : 'x']),
    );
    assert.throws(() => resolveTarget('${V59}', { ...posix, tables: [table] }), /expands to more than/);
  });

  const portable = [
    [posix, '/home/u/code/app', '.'],
    [posix, '/home/u/code/app/src', 'src'],
    [posix, '/home/u/code/app/c:', './c:'],
    [posix, '/home/u/code/app/${x}', '$${x}'],
    [posix, '/home/u/code/app/a\\b', 'file:///home/u/code/app/a%5Cb'],
    [posix, '/opt/sdk/lib/x', '${LIB}/x'],
    [posix, '/mine/x', '${TOOLS}/x'],
    [posix, '/home/u/code/other', '../other'],
    [posix, '/home/u/notes', '${userHome}/notes'],
    [posix, '/usr/include', '/usr/include'],
    [windows, 'C:\\Code\\App\\src\\x', 'src/x'],
    [windows, 'd:\\my sdk\\inc', '${SDK}/inc'],
    [windows, 'e:\\x', 'e:/x'],
  ];
  for (const [context, location, target] of portable)
    it(`${location} is written ${target}`, () => assert.equal(portableTarget(location, context), target));
});
