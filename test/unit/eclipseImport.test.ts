import assert from 'node:assert/strict';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { importProject } from '../../src/core/eclipse/importProject';
import { readProjectFile } from '../../src/core/eclipse/projectFile';
import { filter, link, matcher, multi, projectXml, variable } from '../support/eclipse';
import { slashed, tempFolder } from '../support/files';
import { closeTrees, openTree } from '../support/trees';

const imported = (xml) => importProject(readProjectFile(Buffer.from(xml)), 'p');
const disk = [
  'p/main.c',
  'p/Main.H',
  'p/src/a.c',
  'p/src/deep/b.c',
  'p/src/deep/b.txt',
  'sdk/inc/x y+z.h',
  'sdk/lib/l.c',
  'sdk/lib/l.o',
];

async function shown(parts, prepare = () => {}) {
  const root = tempFolder(disk);
  prepare(root);
  const { entry, notes } = imported(projectXml(typeof parts === 'function' ? parts(root) : parts));
  return { files: await (await openTree(root, { e: entry })).files('e'), notes };
}

describe('Importing an Eclipse project', () => {
  afterEach(closeTrees);
  const own = Object.fromEntries(disk.filter((name) => name.startsWith('p/')).map((name) => [name.slice(2), name]));

  it('shows links in all their spellings beside the own files', async () => {
    const { files, notes } = await shown((root) => ({
      variables: [
        variable('TOP', '$%7BPARENT-1-PROJECT_LOC%7D'),
        variable('SDK', '${TOP}/sdk'),
        variable('ABS', `file:${pathToFileURL(root).pathname}/sdk`),
        variable('UP', '$%7BPARENT-1-PARENT_LOC%7D'),
      ],
      links: [
        link('V/auto/encoded.h', 1, 'SDK/inc/x%20y+z.h'),
        link('V', 2, 'virtual:/virtual'),
        link('src/deep/braced', 2, '$%7BPARENT-1-SDK%7D/sdk/inc'),
        link('new/plain.c', 1, 'ABS/lib/l.c', 'location'),
        link('absolute.c', 1, `${slashed(root)}/sdk/lib/l.c`, 'location'),
        link('main.c', 1, 'SDK/first'),
        link('main.c', 'x', 'SDK/lib/l.c'),
        link('lib', 2, 'PARENT-1-PARENT_LOC/sdk/lib'),
        link('lib/back.h', 1, 'UP/inc/x%20y+z.h'),
      ],
    }));
    const [header, source] = ['sdk/inc/x y+z.h', 'sdk/lib/l.c'];
    const links = {
      'V/auto/encoded.h': header,
      'src/deep/braced/x y+z.h': header,
      'lib/back.h': header,
      'lib/l.o': 'sdk/lib/l.o',
    };
    assert.deepEqual(files, {
      ...own,
      ...links,
      'new/plain.c': source,
      'absolute.c': source,
      'main.c': source,
      'lib/l.c': source,
    });
    assert.deepEqual(notes, []);
  });

  const filterCases = [
    [
      'include files, here only',
      [filter('', 5, multi('name-matches-false-false-*.h'))],
      ['Main.H', 'src/a.c', 'src/deep/b.c', 'src/deep/b.txt'],
    ],
    ['include files, inherited, by case', [filter('', 21, multi('name-matches-true-false-m*'))], ['main.c']],
    [
      "a child's include widens",
      [
        filter('', 21, multi('name-matches-false-false-*.h')),
        filter('src/deep', 5, multi('name-matches-false-false-?.txt')),
      ],
      ['Main.H', 'src/deep/b.txt'],
    ],
    [
      'a star crosses slashes',
      [filter('src', 22, multi('projectRelativePath-matches-true-false-src/*.c'))],
      ['Main.H', 'main.c', 'src/deep/b.txt'],
    ],
    ['braces are plain text', [filter('', 21, multi('name-matches-false-false-{main,a}.c'))], []],
    [
      'a regex matches the whole name',
      [filter('', 30, matcher('org.eclipse.core.resources.regexFilterMatcher', 'deep|main|\\QMain.\\E\\p{Upper}'))],
      ['main.c', 'src/a.c'],
    ],
    ['a location', [filter('', 26, multi('location-matches-false-false-*/p/src'))], ['Main.H', 'main.c']],
    [
      'a location from Windows',
      [filter('', 26, multi('location-matches-false-false-*\\\\p\\\\src'))],
      ['Main.H', 'main.c'],
    ],
    [
      'a regex on such a location',
      [filter('', 26, multi('location-matches-false-true-.*\\\\p\\\\[^\\\\]+c'))],
      ['Main.H', 'main.c'],
    ],
    ['a size', [filter('', 21, multi('length-equals-false-false-9'))], ['src/a.c']],
    ['a day', [filter('', 21, multi(`lastModified-equals-false-false-${Date.UTC(2001, 1, 3, 1)}`))], ['main.c']],
    ['an age', [filter('', 22, multi('lastModified-within-false-false-86400'))], ['main.c']],
    ['read-only', [filter('', 21, multi('isReadOnly-equals-false-false-TRUE'))], ['main.c']],
    [
      'and, or, not',
      [
        filter(
          '',
          21,
          matcher('andFilterMatcher', [
            matcher('orFilterMatcher', []),
            matcher('notFilterMatcher', [
              matcher('patternFilterMatcher', '*.C'),
              matcher('patternFilterMatcher', '*.h'),
            ]),
          ]),
        ),
      ],
      ['src/deep/b.txt'],
    ],
  ];
  for (const [title, filters, expected] of filterCases) {
    it(`filters: ${title}`, async () => {
      const { files, notes } = await shown({ filters }, (root) => {
        fs.utimesSync(`${root}/p/main.c`, new Date('2001-02-03T20:00Z'), new Date('2001-02-03T20:00Z'));
        fs.chmodSync(`${root}/p/main.c`, 0o444);
      });
      assert.deepEqual([Object.keys(files).sort(), notes], [expected, []]);
    });
  }

  it('filters inside a link, never the link itself', async () => {
    const { files } = await shown({
      links: [link('lib', 2, 'PARENT-1-PROJECT_LOC/sdk/lib')],
      filters: [filter('', 30, multi('name-matches-false-true-lib|src|.*\\.[oh]'))],
    });
    assert.deepEqual(Object.keys(files).sort(), ['lib/l.c', 'main.c']);
  });

  it('lists what it cannot carry over, with what to do', () => {
    const { notes, links } = imported(
      projectXml({
        links: ['<link><name>half</name></link>', link('space', 1, 'A/b c'), link('../out', 1, 'A/b')],
        filters: [
          filter('', 5, matcher('com.example.matcher', 'x')),
          filter('src', 6, multi('name-matches-true-true-a++')),
        ],
      }),
    );
    assert.equal(links, 0);
    const causes = [
      /'half'.*lacks/,
      /'space'.*not a valid URI/,
      /'..\/out'.*not a usable path/,
      /'com.example.matcher' is unknown. Replace it/,
      /'src'.*a\+\+.*Replace it/,
    ];
    assert.deepEqual(
      notes.map((note, index) => causes[index].test(note)),
      causes.map(() => true),
    );
  });

  it('reads the same in any encoding that the file marks', () => {
    const xml = projectXml({ links: [link('é€', 1, 'A/b')] });
    const forms = [
      Buffer.from(`\ufeff${xml}`),
      Buffer.from(`\ufeff${xml}`, 'utf16le'),
      Buffer.from(`\n${xml}`.replaceAll('\n', '\r\n')),
      Buffer.from(xml.replace('UTF-8', 'windows-1252').replace('€', '\x80'), 'latin1'),
    ];
    for (const bytes of forms) assert.deepEqual(readProjectFile(bytes), readProjectFile(Buffer.from(xml)));
  });

  const faults = [
    ['<projectDescription>\n<name>x</name>\r\n<link\n</projectDescription>', /broken at line 4/],
    [
      '<!DOCTYPE p [<!ENTITY e SYSTEM "secret.txt">]>\n<projectDescription><name>&e;</name></projectDescription>',
      /line 2.*Entities are not expanded/,
    ],
    ['<project/>', /root element is <project>/],
    ['', /broken at line 1/],
    ['<a>'.repeat(100_000), /deeper than the limit/],
  ];
  for (const [xml, message] of faults) it(`refuses with ${message}`, () => assert.throws(() => imported(xml), message));
});
