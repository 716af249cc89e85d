import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { astGrep } from '../../scripts/astGrep';
import { limits } from '../../src/core/limits';
import { needs } from '../support/abilities';
import { applyTicked, createEngine } from '../support/engine';
import { copyOf, readTree, tempFolder } from '../support/files';
import { replaced, typingIn } from '../support/search';

const structural = true;

describe('A structural replace', () => {
  const around = {
    c: 'void f() { @ }',
    cpp: 'void A::f() { @ }',
    cs: 'class A { void F() { @ } }',
    go: 'package p\nfunc f() { @ }',
    java: 'class A { void f() { @ } }',
    js: 'function f() { @ }',
    ts: 'function f(): void { @ }',
    tsx: 'const f = () => { <p />; @ }',
    rs: 'fn f() { @ }',
    py: 'def f(): @',
  };
  it("takes Python's floor division for no comment", async () =>
    assert.equal(
      await replaced('y = f(a // b)\n', { structural, find: 'f($A)', replace: '$A + 1' }, { name: 'a.py' }),
      'y = a // b + 1\n',
    ));

  it('misses no call after a search that was cut short among nested ones', async () => {
    const real = limits.searchMatches;
    Object.assign(limits, { searchMatches: 4 });
    try {
      const type = typingIn(tempFolder({ 'a.js': 'f(f(x));\n'.repeat(5) }));
      await type({ structural, find: 'f($A)' });
      assert.equal((await type({ structural, find: 'f($A)', replace: 'g($A)' })).items[0].size, 5);
    } finally {
      Object.assign(limits, { searchMatches: real });
    }
  });

  for (const [extension, code] of Object.entries(around)) {
    it(`takes a plain call or statement as typed in .${extension}`, async () => {
      const comment = extension === 'py' ? '#' : '//';
      const file = (body) => `${comment} 😀 copy(a, b)\n${code.replace('@', body)}\n`;
      const body = 'log("copy(a, b)"); copy(x,\n g(y, 1)); o.run(1, 2, 3); o.run(); n = n + 1; return z;';
      for (const [find, replace, old, fresh] of [
        ['copy($A, $B)', 'copy_to($B, $A)', 'copy(x,\n g(y, 1))', 'copy_to(g(y, 1), x)'],
        ['o.run($FIRST, $$$REST)', 'go($$$REST)', 'o.run(1, 2, 3)', 'go(2, 3)'],
        ['$A = $A + 1', '$A += 1', 'n = n + 1', 'n += 1'],
        ['return $A', 'return wrap($A)', 'return z', 'return wrap(z)'],
        ['x', 'first', '(x,', '(first,'],
        ...(/go|py/.test(extension) ? [] : [['o.run();', 'stop();', 'o.run();', 'stop();']]),
      ])
        assert.equal(
          await replaced(file(body), { find, replace, structural }, { name: `f.${extension}` }),
          file(body.replace(old, fresh)),
          find,
        );
    });
  }

  it('keeps the indentation of a capture, the line ends, and what is inside a string', async () => {
    const lines = (...all) => all.join('\r\n');
    const before = lines('{', '\tif (a) {', '\t\tone(`x', '\t\ty`);', '', '\t\ttwo(', '\t\t\t1);', '\t}', '}');
    const query = {
      find: 'if ($C) { $$$BODY }',
      replace: 'when($C, () => {\n\ttry {\n\t\t$$$BODY\n\t} finally {}\n});',
      structural,
    };
    assert.equal(
      await replaced(before, query, { name: 'f.js' }),
      lines(
        '{',
        '\twhen(a, () => {',
        '\t\ttry {',
        '\t\t\tone(`x',
        '\t\ty`);',
        '',
        '\t\t\ttwo(',
        '\t\t\t\t1);',
        '\t\t} finally {}',
        '\t});',
        '}',
      ),
    );
  });

  it('takes a block with any statements in C', async () =>
    assert.equal(
      await replaced(
        'void f() { if (a) { b(); c(); } }',
        { find: 'if ($C) { $$$BODY }', replace: 'while ($C) { $$$BODY }', structural },
        { name: 'f.c' },
      ),
      'void f() { while (a) { b(); c(); } }',
    ));

  it('says what does not parse, what it skips, and what lies inside a match', async () => {
    const type = typingIn(tempFolder({ 'a.js': 'f(f(1)); a === b', 'b.py': 'f(2)', 'c.txt': 'f(3)' }));
    await assert.rejects(type({ find: 'f($A', structural }), /not one piece of code in JavaScript or Python/);
    await assert.rejects(type({ find: 'f($A)', replace: 'g($B)', structural }), /The pattern has no \$B/);
    const said = async (step) => {
      const { skipped, notes } = (await type({ ...step, structural })).refactoring;
      return [...skipped.map((reason) => reason.replace(/^.*[\\/]/, '')), ...notes];
    };
    assert.deepEqual(await said({ find: '$A === $B' }), [
      "b.py' is Python, in which the pattern is no code.",
      "c.txt' has no grammar.",
    ]);
    assert.match(
      (await said({ find: 'f($A)', replace: 'g($A)', language: 'js' })).join('\n'),
      /^b.py' is Python.\n.*\n1 more match lies inside these/,
    );
  });

  for (const [name, code, find, replace, expected] of [
    [
      'f.go',
      'package p\nfunc a(x int) {\n\tf()\n}',
      'func $N($$$P) { $$$B }',
      'func $N() { $$$B }',
      'package p\nfunc a() { f() }',
    ],
    ['f.go', 'package p\nvar a interface{}', 'interface{}', 'any', 'package p\nvar a any'],
    ['f.cpp', 'std::string f() { return std::string("a"); }', 'std::string', 'Str', 'Str f() { return Str("a"); }'],
    ['f.cpp', 'std::vector<int> v;', 'std::vector<$T>', 'List<$T>', 'List<int> v;'],
    ['f.c', 'size_t n = 0; buf b;', 'size_t', 'int', 'int n = 0; buf b;'],
    ['f.cs', 'using System;', 'using $A;', 'global using $A;', 'global using System;'],
    [
      'f.cs',
      'class A { void F() { if (a) { return b; } } }',
      'if ($A) { return $B; }',
      'while ($A) { return $B; }',
      'class A { void F() { while (a) { return b; } } }',
    ],
    ['f.java', 'class A { private int a; }', 'private $T $N;', 'final $T $N;', 'class A { final int a; }'],
    ['f.java', 'class A { @Old void f() {} }', '@Old', '@New', 'class A { @New void f() {} }'],
    [
      'f.ts',
      'import { a, b } from "c";',
      'import { $$$A } from $B',
      'export { $$$A } from $B',
      'export { a, b } from "c";',
    ],
    ['f.ts', 'let a: Old<b>;', 'Old<$T>', 'New<$T>', 'let a: New<b>;'],
    ['f.rs', 'fn f(a: Vec<u8>) {}', 'Vec<$T>', '&[$T]', 'fn f(a: &[u8]) {}'],
    ['f.py', '@old\ndef f(): pass', '@old', '@new', '@new\ndef f(): pass'],
    [
      'f.js',
      'f(); f(a,); f(a // why\n); f("http://x");',
      'f($$$A)',
      'g($$$A, 1)',
      'g(1); g(a, 1); g(a // why\n, 1); g("http://x", 1);',
    ],
  ])
    it(`takes ${find} in ${name}`, async () =>
      assert.equal(await replaced(code, { find, replace, structural }, { name }), expected));

  it('unticks a match that holds more code than the pattern, and names a comment that goes', async () => {
    const type = typingIn(
      tempFolder({ 'a.js': 'if (a) { b("//"); }\nif (a) { b(); } else { c(); }\nif (f(a, /* why */ b)) {}' }),
    );
    const query = { find: 'if ($A) { $$$B }', replace: '$A && $$$B', structural };
    const { items, refactoring } = await type(query);
    assert.equal(items[0].textAfter, 'a && b("//");\nif (a) { b(); } else { c(); }\nf(a, /* why */ b) && ');
    assert.deepEqual(
      items[0].groups.map(({ name }) => /“(.*)”/.exec(name)?.[1]),
      [undefined, 'else c', undefined],
    );
    assert.match(
      (await type({ find: 'f($A, $B)', replace: 'g($B)', structural })).items[0].groups[0].name,
      /^Also removes “\/\* why/,
    );
    assert.match(refactoring.notes.join(), /^1 match holds more code/);
    await assert.rejects(type({ ...query, replace: 'g($$$)' }), /without a name keeps nothing/);
  });

  it("refuses what C#'s grammar cannot read, rather than find nothing", () =>
    assert.rejects(
      replaced('', { find: 'if ($A) { $$$B }', structural }, { name: 'f.cs' }),
      /not one piece of code in C#/,
    ));

  it('stacks with text steps', async () => {
    const { items } = await typingIn(tempFolder({ 'a.js': 'old(1, 2) // old' }))([
      { find: 'old', replace: 'copy' },
      { find: 'copy($A, $B)', replace: 'copy($B, $A)', structural },
    ]);
    assert.equal(items[0].textAfter, 'copy(2, 1) // copy');
  });
});

describe('A structural step', () => {
  it('stays good when an earlier step changes only files of another language', async () => {
    const type = typingIn(tempFolder({ 'a.js': 'a === b', 'b.py': 'old' }));
    const second = { find: '$A === $B', replace: 'same($A, $B)', structural };
    await type([{ find: 'old', replace: 'n' }, second]);
    assert.deepEqual(
      (await type([{ find: 'old', replace: 'ne' }, second])).items.map(({ textAfter }) => textAfter),
      ['same(a, b)', 'ne'],
    );
  });
});

describe("On real code, a structural replace gives the files of ast-grep's own command:", () => {
  const cases = [
    ['typescript', 'src/core/changes', /\.ts$/, 'present($A)', 'must($A, "there")'],
    ['typescript', 'src/core/folders', /\.ts$/, '$LIST.filter($$$ARGS)', 'keep($LIST, $$$ARGS)'],
    ['javascript', 'node_modules/undici/lib/core', /\.js$/, 'throw new $KIND($$$ARGS)', 'fail($KIND, $$$ARGS)'],
    [
      'c',
      'node_modules/tree-sitter-sources/vendor/tree-sitter/lib/src',
      /^\w+\.c$/,
      'array_push($A, $B)',
      'push($B, $A)',
      'call_expression',
    ],
  ];
  for (const [language, folder, wanted, find, replace, selector] of cases) {
    it(`${find} in ${path.basename(folder)}`, async function () {
      needs(this, 'ast-grep');
      const [own, theirs] = [copyOf({ '.': folder }, wanted), copyOf({ '.': folder }, wanted)];
      const pattern = selector ? ['-p', `int x = ${find};`, '--selector', selector] : ['-p', find];
      execFileSync(astGrep(), ['run', ...pattern, '-r', replace, '-l', language, '-U', theirs], { stdio: 'pipe' });
      const proposal = await typingIn(own)({ find, replace, structural });
      assert.ok(proposal.items.length > 2);
      assert.deepEqual([await applyTicked(createEngine(), proposal), readTree(own)], [{ ok: true }, readTree(theirs)]);
    });
  }
});

describe('A structural search of a tree with a huge bundle', () => {
  it('skips that, says so, and searches the rest', async () => {
    const root = tempFolder({ 'bundle.js': 'copy(a);'.repeat(400_000), 'own.js': 'copy(a);' });
    const { items, refactoring } = await typingIn(root)({ find: 'copy($A)', replace: 'move($A)', structural: true });
    assert.deepEqual([items.map(({ textAfter }) => textAfter), refactoring.skipped.length], [['move(a);'], 1]);
    assert.match(refactoring.skipped[0], /bundle\.js' has over 3,000,000 characters/);
  });
});

describe('A file that is too long to parse', () => {
  it('is told of in a note if it may match, also in a search', async () => {
    const padding = ' '.repeat(3_000_001);
    const type = typingIn(tempFolder({ 'a.js': `copy(1);${padding}`, 'b.js': `other(1);${padding}` }));
    const { notes, skipped } = (await type({ find: 'copy($A)', structural: true })).refactoring;
    assert.match(notes.join(), /^1 file that may match is too long to parse/);
    assert.match(skipped.join(), /a\.js' has over 3,000,000 characters/);
  });
});
