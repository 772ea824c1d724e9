import TestSequencer from '@jest/test-sequencer';

const SLOWEST_FIRST = [/\/test\/(faults\/faults|demo|model\/)/, /\/test\//, /\.integration\.spec/, /./];
const getRank = ({ path }) => SLOWEST_FIRST.findIndex((pattern) => pattern.test(path));

/** Starts the slowest files first, so that the workers finish together even where jest has no recorded durations. */
export default class TierSequencer extends TestSequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((left, right) => getRank(left) - getRank(right));
  }
}
