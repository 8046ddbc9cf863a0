import { matches } from '../../values/equality.js';
import { isMap, isSet } from '../../runtime/builtins.js';
import { running, Running } from '../../runtime/quiet.js';
import { runner, type EqualityTester } from '../../runtime/runner.js';
import { contract } from '../contract/contract.js';
import { doublesTester, spySerializer } from '../contract/matchers.js';

export interface Expect {
  addEqualityTesters?(testers: EqualityTester[]): void;
  addSnapshotSerializer(serializer: object): void;
}

/** Inside one of our checks, a matcher such as `objectContaining` would take any two maps for equal. */
const collectionsTester: EqualityTester = (a, b) => {
  const areCollections = (isMap(a) || isSet(a)) && (isMap(b) || isSet(b));
  return running.code === Running.Megaspy && areCollections ? matches(a, b) : undefined;
};

export function joinJestMatchers(expect: Expect): void {
  const ours = [doublesTester, collectionsTester];
  const theirs = runner.equalityTesters;
  contract.lend({ equalityTesters: () => theirs().filter((tester) => !ours.includes(tester)) });
  expect.addEqualityTesters?.(ours);
  expect.addSnapshotSerializer(spySerializer);
}
