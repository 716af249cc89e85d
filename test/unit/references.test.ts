import assert from 'node:assert/strict';
import { needs } from '../support/abilities';
import { tempFolder } from '../support/files';
import { assertMoves, previewMoves } from '../support/moves';

const json = (value) => JSON.stringify(value);
const lines = (...all) => all.join('\n');

describe('References in TypeScript and JavaScript', () => {
  it('are every kind of import, and no other text', () =>
    assertMoves(
      {
        'a.ts': '',
        'user.ts': lines(
          '/// <reference path="«a.ts|lib/b.ts»" />',
          `import x, { type y } from '«./a|./lib/b»'; export * from "«./a.js|./lib/b.js»"; import z = require('«./a|./lib/b»');`,
          "type T = import('«./a|./lib/b»').T; await import(`«./a|./lib/b»`); declare module '«./a|./lib/b»' {}",
          "vi.mock('«./a|./lib/b»'); new Worker(new URL('«./a.ts|./lib/b.ts»', import.meta.url));",
          "const text = './a', pattern = /import '.\\/a'/; // import './a'",
        ),
        'user.js':
          "/** @import { T } from '«./a|./lib/b»' */\n/** @type {import('«./a|./lib/b»').T} */\nconst a = require('«./a|./lib/b»'), b = <p>don't {require.resolve('«./a|./lib/b»')}</p>;",
        'App.vue': `<template><img src="./a"></template>\n<script setup lang="ts">\nimport a from '«./a|./lib/b»'\n</script>`,
      },
      { 'a.ts': 'lib/b.ts' },
    ));

  it('keep an index named or unnamed', () =>
    assertMoves(
      {
        'a/index.ts': '',
        'a/inner.ts': "import '«.|../x/b»'; import '«./index|../x/b/index»';",
        'c/index.ts': '',
        'd.ts': "import '«./a|../x/b»';",
        'user.ts':
          "import '«./a|./x/b»'; import '«./a/|./x/b/»'; import '«./a/index.js|./x/b/index.js»'; import '«./c|./c/main»'; import './d';",
      },
      { 'a/index.ts': 'x/b/index.ts', 'c/index.ts': 'c/main.ts', 'd.ts': 'd/index.ts' },
    ));

  it('are spelt out where a file that arrives would take them', () =>
    assertMoves({ 'a/index.ts': '', 'b.ts': '', 'user.ts': "import '«./a|./a/index»';" }, { 'b.ts': 'a.ts' }));

  it('follow a new extension in an ES module', () =>
    assertMoves(
      {
        'tsconfig.json': json({ compilerOptions: { module: 'nodenext' } }),
        'package.json': json({ type: 'module' }),
        'a.ts': '',
        'user.ts': "import '«./a.js|./a.mjs»';",
      },
      { 'a.ts': 'a.mts' },
    ));

  it('name assets and files that are not there yet', () =>
    assertMoves(
      {
        'a.css': '',
        'a.css.d.ts': '',
        'logo.svg': '',
        'data.json': '{}',
        'user.ts': `import '«./a.css|../a.css»'; import '«./logo.svg?url|../it\\'s/logo.svg?url»'; require("«./data|../data»"); import '«./generated|../generated»'; import 'left-pad';`,
      },
      { 'user.ts': 'src/user.ts', 'logo.svg': "it's/logo.svg" },
    ));

  it('keep their alias, take another, or else turn relative', () =>
    assertMoves(
      {
        'base.json': json({ compilerOptions: { paths: { '@/*': ['./src/*'], '~shared/*': ['./shared/*'] } } }),
        'tsconfig.json': json({ extends: './base' }),
        ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`src/x/${name}.ts`, ''])),
        'src/user.ts':
          "import '«@/x/a|@/y/a»'; import '«@/x/b|~shared/b»'; import '«@/x/c|../c»'; import '«./x/a|./y/a»';",
      },
      { 'src/x/a.ts': 'src/y/a.ts', 'src/x/b.ts': 'shared/b.ts', 'src/x/c.ts': 'c.ts' },
    ));

  it('stay as they are where the config changes instead', () =>
    assertMoves(
      {
        'tsconfig.json': `{ // A comment.
          "compilerOptions": { "paths": { "config": ["«./src/config|./src/app/settings»"], "@u/*": ["«./src/utils|./src/tools»/*"] } },
          "files": ["«src/config.ts|src/app/settings.ts»"], "include": ["src/**/*"«|, "b.ts"»], "exclude": ["«src/utils|src/tools»/*.test.ts"], }`,
        'src/config.ts': '',
        'src/utils/a.ts': '',
        'src/b.ts': '',
        'src/user.ts': "import 'config'; import '@u/a';",
      },
      { 'src/config.ts': 'src/app/settings.ts', 'src/utils': 'src/tools', 'src/b.ts': 'b.ts' },
    ));

  it('are found in every project, each by its own options', () =>
    assertMoves(
      {
        'tsconfig.json': json({
          files: [],
          references: [{ path: '«./lib|./packages/core»' }, { path: './app/tsconfig.app.json' }],
        }),
        'tsconfig.base.json': '{}',
        'lib/tsconfig.json': json({
          extends: '«..|../..»/tsconfig.base.json',
          compilerOptions: { outDir: '«..|../..»/out', baseUrl: '.' },
          include: ['src'],
        }),
        'lib/src/a.ts': "import 'src/b';",
        'lib/src/b.ts': '',
        'app/tsconfig.json': json({ files: [] }),
        'app/tsconfig.app.json': json({ compilerOptions: { baseUrl: '..' }, include: ['*.ts'] }),
        'app/main.ts': "import '«lib/src/a|packages/core/src/a»';",
      },
      { lib: 'packages/core' },
    ));

  it('go through a linked package, and say where its package.json must change', function () {
    needs(this, 'symbolic links');
    return assertMoves(
      {
        'lib/package.json': json({ main: 'main.ts' }),
        'lib/main.ts': '',
        'lib/x/a.ts': '',
        'node_modules/@org/lib': { link: '../../lib' },
        'user.ts': "import '«@org/lib/x/a|@org/lib/a»'; import '@org/lib';",
      },
      { 'lib/x/a.ts': 'lib/a.ts', 'lib/main.ts': 'lib/entry.ts' },
      ({ remarks }) => assert.match(remarks()['user.ts'], /^'@org\/lib' will no longer lead to its file/),
    );
  });

  it("are offered unticked behind a bundler's alias", () =>
    assertMoves(
      { 'src/x/a.js': '', 'src/user.js': "import '«@/x/a|@/y/a»';" },
      { 'src/x/a.js': 'src/y/a.js' },
      ({ tickHeading }) => tickHeading('May mean'),
    ));

  it('follow the code where its declarations part from it, and warn where types are lost', async () => {
    const files = (name) => ({
      'a.js': '',
      'a.d.ts': '',
      'main.js': `require('${name}');`,
      'user.ts': `import '${name}';`,
    });
    const warned = ({ remarks, review }) => {
      assert.deepEqual(Object.keys(remarks()), ['user.ts']);
      assert.match(review.summary().counts, /, 1 warning$/);
    };
    await assertMoves(files('«./a|./b»'), { 'a.js': 'b.js' }, warned);
    await assertMoves(
      { ...files('./a'), 'types.ts': "import type {} from '«./a|./types/a»';" },
      { 'a.d.ts': 'types/a.d.ts' },
      warned,
    );
  });

  it('are plain paths in a directive, and URLs in a URL', () =>
    assertMoves(
      {
        'a.ts': '',
        'user.ts': '/// <reference path="«a.ts|b (1).ts»" />\nnew URL("«a.ts|b %281%29.ts»", import.meta.url)',
      },
      { 'a.ts': 'b (1).ts' },
    ));

  it("name JSON without its extension, a command's modules, and a package's own imports", () =>
    assertMoves(
      {
        'package.json': json({ type: 'module', imports: { '#u/*': './u/*.js' } }),
        'u/a.js': '',
        'data.json': '{}',
        'bin/run': "#!/usr/bin/env node\nimport '«#u/a|../a.js»'; require('«../data|../values»');",
      },
      { 'u/a.js': 'a.js', 'data.json': 'values.json' },
    ));

  it('warn of paths from __dirname, and of a file that leaves rootDir', () =>
    assertMoves(
      {
        'tsconfig.json': json({ compilerOptions: { rootDir: 'src' }, include: ['src'] }),
        'src/a.ts': '',
        'lib/up.js': "join(__dirname, '..', 'x')",
        'lib/down.js': "join(__dirname, 'x')",
        'alone.js': "join(__dirname, 'x')",
      },
      { 'src/a.ts': 'a.ts', lib: 'deep/lib', 'alone.js': 'deep/alone.js' },
      ({ remarks }) =>
        assert.deepEqual(Object.keys(remarks()).sort(), ['deep/alone.js', 'deep/lib/up.js', 'tsconfig.json']),
    ));
});

describe('References in C', () => {
  it('are directives, and nothing in a comment or a string', () =>
    assertMoves(
      {
        'a.h': '',
        'main.cpp': lines(
          '#include «"a.h"|"inc/a.h"» // "a.h"',
          '  #  /* why */ include \\',
          '«"./a.h"|"./inc/a.h"»',
          '#if 0 && __has_include(«"a.h"|"inc/a.h"»)',
          "#error don't",
          '#include«"a.h"|"inc/a.h"»',
          '#endif',
          '/*',
          '#include "a.h"',
          '*/ auto text = "/*", raw = R"x(',
          '#include "a.h"',
          ')x"; // \\',
          '#include "a.h"',
          '#include «"a.h"|"inc/a.h"»',
        ),
      },
      { 'a.h': 'inc/a.h' },
    ));

  const twins = { 'one/config.h': '', 'two/config.h': '', 'src/common.h': '#include "config.h"' };
  const commands = (flags) =>
    json(Object.entries(flags).map(([file, own]) => ({ directory: '..', file, command: `cc ${own} -c ${file}` })));

  it('mean the header that their own flags find', () =>
    assertMoves(
      {
        ...twins,
        'build/compile_commands.json': commands({ 'src/a.c': '-I "one" -Itwo', 'src/b.c': '-isystem one -Itwo' }),
        'src/a.c': '#include «<config.h>|<sub/first.h>»\n#include "common.h"\n#include "own.h"',
        'src/b.c': '#include <config.h>\n#include "common.h"',
        'src/own.h': '#include «"config.h"|"sub/first.h"»',
      },
      { 'one/config.h': 'one/sub/first.h' },
      ({ review }) => {
        const section = review.sections.findIndex(({ name }) => name === 'common.h');
        assert.deepEqual(review.page(section, 0, 100).rows[0].spans, [
          ['config.h means another file for some of the builds of this one: “"config.h"” → “"sub/first.h"”'],
        ]);
      },
    ));

  for (const [file, text] of Object.entries({
    '.vscode/c_cpp_properties.json':
      '{ "env": { "own": ["${workspaceFolder}/one"] }, /* both */ "configurations": [{ "includePath": ["${default}", "${own}", "more"] }] }',
    '.cproject':
      '<cproject><tool><option valueType="includePath"><listOptionValue value="&quot;${workspace_loc:/${ProjName}/one}&quot;"/><listOptionValue value="../more"/></option></tool></cproject>',
    'compile_flags.txt': '-Ione\r\n-I\r\nmore\r\n',
  })) {
    it(`take their paths from ${file}, and stay while they resolve`, () =>
      assertMoves(
        {
          ...twins,
          [file]: text,
          'one/x.h': '',
          'one/y.h': '',
          'src/common.h': '#include «"config.h"|"new.h"»\n#include <x.h>\n#include «<y.h>|"../y.h"»',
        },
        { 'one/config.h': 'more/new.h', 'one/x.h': 'more/x.h', 'one/y.h': 'y.h' },
      ));
  }

  it('are inferred from the tree, and offered unticked where that cannot tell', () =>
    assertMoves(
      {
        ...twins,
        'one/src/a.c': '#include «"config.h"|"new.h"»\n#include «<lib/x.h>|<lib/y.h>»\n#include <string.h>',
        'two/src/a.c': '#include "config.h"',
        'include/lib/x.h': '',
        'compat/string.h': '',
      },
      { 'one/config.h': 'one/new.h', 'include/lib/x.h': 'include/lib/y.h', 'compat/string.h': 'compat/own.h' },
      ({ review }) =>
        assert.deepEqual(
          review.sections.slice(-3).map(({ folder, name, state }) => [folder, name, state]),
          [
            ['', 'May mean a moved file', 'off'],
            ['one/src', 'a.c', 'off'],
            ['src', 'common.h', 'off'],
          ],
        ),
    ));

  it('are spelt out where a header that arrives would take them', () =>
    assertMoves(
      { 'compile_flags.txt': '-Ione', ...twins, 'src/common.h': '#include «"config.h"|"../one/config.h"»' },
      { 'two/config.h': 'src/config.h' },
    ));

  it('stay in a project that moves with its build, and reach an include folder that moves alone', () =>
    assertMoves(
      {
        'p/Makefile': '',
        'p/inc/a.h': '',
        'p/a.c': '#include <a.h>',
        'inc/b.h': '',
        'b.c': '#include «"b.h"|"headers/b.h"»',
      },
      { p: 'libs/p', inc: 'headers' },
    ));
});

describe('References in Markdown, HTML and CSS', () => {
  it('are links, images and definitions, and no code', () =>
    assertMoves(
      {
        'docs/a b.md':
          '[up](«../README.md|../../README.md»#top) [self](#here) [mail](mailto:x) [folder](«./|../../docs/»)',
        'docs/é.png': '',
        'README.md': [
          '[a](«docs/a%20b.md|x/y%20z/a%20%281%29.md»?q=1#part "Title") [b](<«./docs/a b.md|./x/y z/a %281%29.md»>) [c](«/docs/a%20b|/x/y%20z/a%20%281%29»)',
          '![i](«docs/%C3%A9.png|%C3%BC/%C3%A9.png») ![j](«docs/é.png|ü/é.png») <img src="«docs/é.png|ü/é.png»">',
          '',
          '[d]: «docs/é.png|ü/é.png»',
          '',
          '`[no](docs/é.png)` [far](https://example.invalid/docs/é.png)',
          '```',
          '[no](docs/é.png)',
          '```',
          '| t |',
          '|---|',
          '| [e](«docs/é.png|ü/é.png») |',
        ].join('\r\n'),
      },
      { 'docs/a b.md': 'x/y z/a (1).md', 'docs/é.png': 'ü/é.png' },
    ));

  it('are attributes, lists of sources and styles', () =>
    assertMoves(
      {
        'site/a.png': '',
        'site/a.css': lines(
          '@import "«b.css|css/b.css»" screen; @import url(«b.css|css/b.css»);',
          `p { background: url( '«a.png|img/a.png»#x' ), image-set("«a.png|img/a.png»" 1x); content: "a.png" } /* url(a.png) */`,
        ),
        'site/b.css': 'p { background: URL(«a.png|../img/a.png») }',
        'site/index.html': lines(
          '<link href=«b.css|css/b.css»><img alt="a.png" src = " «a.png|img/a.png»?v=1&amp;w=2" srcset="«a.png|img/a.png» 1x,«./a.png|./img/a.png», «/a.png|/img/a.png» 3x">',
          `<p style="background: url('«a.png|img/a.png»')">a.png <!-- <img src="a.png"> --></p>`,
          '<style>p { background: url(«a.png|img/a.png») }</style><script>const x = \'<img src="a.png">\'</script>',
        ),
        'site/sub/based.html': '<base href="../"><img src="«a.png|img/a.png»">',
      },
      { 'site/a.png': 'site/img/a.png', 'site/b.css': 'site/css/b.css' },
    ));

  it('are the partials of Sass', () =>
    assertMoves(
      { '_a.scss': '', 'main.scss': "// don't\n@use '«a|parts/b»' as a;\n@use 'sass:math';" },
      { '_a.scss': 'parts/_b.scss' },
    ));
});

describe('References in Python', () => {
  const pkg = { 'pkg/__init__.py': '', 'pkg/sub/__init__.py': '', 'pkg/a.py': '', 'pkg/b.py': '' };

  it('stay absolute or relative, and keep their local names', () =>
    assertMoves(
      {
        ...pkg,
        'pkg/a.py': 'from «.|..» import b\nfrom «.b|..b» import x\nfrom «.sub|.» import y',
        'pkg/c.py':
          'from «.a|.sub.new» import x\nfrom «.|.sub» import «a|new as a»\ndef f():\n    from «pkg|pkg.sub» import «a|new» as z',
        'main.py': 'import «pkg.a|pkg.sub.new» as a, os\nfrom «pkg.a|pkg.sub.new» import *\n"import pkg.a"',
      },
      { 'pkg/a.py': 'pkg/sub/new.py' },
    ));

  it('leave a list for a statement of their own', () =>
    assertMoves(
      {
        ...pkg,
        'one.py': '«|from pkg.sub import a\r\n»from pkg import «a, |»b\r\n',
        'two.py': 'if x:\n    from pkg import b«, a as z|»  # why«|\n    from pkg.sub import a as z»\n',
        'three.py': 'from pkg import (\n    b,  # first\n«    a,\n|»)«|\nfrom pkg.sub import a»',
        'four.py': 'if x: from pkg import b«, a|; from pkg.sub import a»',
      },
      { 'pkg/a.py': 'pkg/sub/a.py' },
    ));

  it('go to and from the top level', () =>
    assertMoves(
      { ...pkg, 'top.py': '', 'main.py': '«from pkg import|import» a\nimport «top|pkg.top as top»\ntop.f()' },
      { 'pkg/a.py': 'a.py', 'top.py': 'pkg/top.py' },
    ));

  it('name the plain folder that their package goes into, unless that is src', () =>
    assertMoves(
      {
        ...pkg,
        'pkg/a.py': 'from «pkg|libs.pkg» import b',
        'app/__init__.py': 'from «pkg.a|libs.pkg.a» import x',
        'main.py': 'import app',
      },
      { pkg: 'libs/pkg', app: 'src/app' },
    ));

  it('assume no new folder on the module path without a warning', () =>
    assertMoves(
      { 'util.py': '', 'helper.py': '', 'main.py': 'import «util|lib.util as util»', 'run.py': 'import helper' },
      { 'util.py': 'lib/util.py', 'run.py': 'scripts/run.py' },
      ({ remarks }) => assert.deepEqual(Object.keys(remarks()), ['scripts/run.py']),
    ));

  it('warn of a module that is reached as an attribute', () =>
    assertMoves(
      {
        ...pkg,
        'pkg/sub/c.py': '',
        'one.py': 'import pkg as p\np.sub.c.f()',
        'two.py': 'from pkg import sub\nsub.c.f()',
        'fine.py': 'import pkg as p\np.b.c',
      },
      { 'pkg/sub/c.py': 'pkg/sub/d.py' },
      ({ remarks }) => assert.deepEqual(Object.keys(remarks()), ['one.py', 'two.py']),
    ));

  it('change the uses of a dotted name, or say that they cannot', () =>
    assertMoves(
      {
        ...pkg,
        'sure.py':
          'import «pkg.a|pkg.sub.a»\n@«pkg.a|pkg.sub.a».f\ndef g(): return f"{«pkg.a|pkg.sub.a».x}", other.pkg.a',
        'unsure.py': 'import «pkg.a|pkg.sub.a»\ndef g(pkg): return pkg.a.x',
        'implied.py': 'import pkg\npkg.a.f()',
      },
      { 'pkg/a.py': 'pkg/sub/a.py' },
      ({ remarks }) =>
        assert.deepEqual(remarks(), {
          'implied.py': "'pkg.a.f' relies on the old place of a module. Change it yourself.",
          'unsure.py': "Refold cannot be sure of the uses of 'pkg.a' here, which is now 'pkg.sub.a'. Check each.",
        }),
    ));

  it('follow a package under src, but not a function that has the name of its module', () =>
    assertMoves(
      {
        'src/app/__init__.py': 'from «.run|.start» import run',
        'src/app/run.py': '',
        'src/app/db/__init__.py': 'from . import models\nfrom «..run|...start» import run',
        'src/app/db/models.py': '',
        'tests/test_app.py': 'from app import run\nfrom «app.db|app.core.store» import models',
        'pyproject.toml': 'app = "«app.run|app.start»:run"',
      },
      { 'src/app/run.py': 'src/app/start.py', 'src/app/db': 'src/app/core/store' },
      ({ tickHeading }) => tickHeading('Other mentions'),
    ));
});

describe('A file of settings that cannot be used is named in the preview:', () => {
  const sources = { 'a.c': '#include "a.h"', 'a.h': '', 'user.ts': "import './a'", 'a.ts': '' };
  for (const [file, text, cause] of [
    ['compile_commands.json', '[{ "directory": ".", "file": "a.c", "comm', /not valid JSON/],
    ['compile_flags.txt', Buffer.of(1, 0, 0, 2), /binary/],
    ['.vscode/c_cpp_properties.json', '{ "configurations": [', /not valid JSON/],
    ['.cproject', '<cproject><tool>', /not valid XML/],
    ['tsconfig.json', '{ "compilerOptions": { "paths" }', /':' expected/],
    ['tsconfig.json', '{ "extends": "./gone.json" }', /gone\.json/],
  ]) {
    it(`${file}, ${cause.source}`, async () => {
      const { result } = await previewMoves(tempFolder({ ...sources, [file]: text }), { 'a.h': 'b.h', 'a.ts': 'b.ts' });
      assert.equal(result.notes.length, 1);
      assert.ok(result.notes[0].includes(file.split('/').at(-1)));
      assert.match(result.notes[0], cause);
      assert.equal(result.phrasings.size, 2);
    });
  }

  it('and none that has only comments, a last comma or an option of a newer compiler', async () => {
    const settings = {
      'tsconfig.json': '{ "compilerOptions": { "later": true }, /* all */ }',
      '.vscode/c_cpp_properties.json': '{ "configurations": [], // none\n }',
    };
    const { result } = await previewMoves(tempFolder({ ...sources, ...settings }), { 'a.h': 'b.h', 'a.ts': 'b.ts' });
    assert.deepEqual(result.notes, []);
  });
});
