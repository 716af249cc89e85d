import Mocha from 'mocha';
import { print } from '../../scripts/editor/ownOutput';
import { addToTally } from '../../scripts/tally';

/** Prints a line a test, which the editor's log passes on whole, and adds each result to the run's tally. */
class Reporter {
  constructor(runner) {
    const record = (kind, mark) => (test, error) => {
      const slow = test.duration > 2000 ? ` (${(test.duration / 1000).toFixed(1)} s)` : '';
      print(`${mark} ${test.fullTitle()}${slow}${reasonOfSkip(test)}${error ? `\n${describe(error)}` : ''}`);
      addToTally({ kind, title: test.fullTitle(), file: test.file ?? test.parent?.file });
    };
    const { EVENT_TEST_PASS, EVENT_TEST_FAIL, EVENT_TEST_PENDING } = Mocha.Runner.constants;
    runner.on(EVENT_TEST_PASS, record('pass', '  ok'));
    runner.on(EVENT_TEST_FAIL, record('fail', 'FAIL'));
    runner.on(EVENT_TEST_PENDING, record('pending', 'skip'));
  }
}

/** `needs` leaves it on the test, or on a suite around it. */
function reasonOfSkip(test) {
  for (let each = test; each; each = each.parent) if (each.lacks) return ` (needs ${each.lacks.join(' and ')})`;
  return '';
}

function describe(error) {
  const frames = String(error.stack)
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !line.includes('node_modules'));
  return [
    String(error.message)
      .replace(/(Call log:(?:\n.*){4})[^]*/, '$1')
      .slice(0, 4000),
    ...frames.slice(0, 4),
    error.cause ? describe(error.cause) : '',
  ].join('\n');
}

export = Reporter;
