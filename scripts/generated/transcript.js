// What a run did, as lines that are the same whenever the runner does the same.

const fileIn = (text) => text.match(/\bf\d+(?=[.dst])/)?.[0] ?? 'run';

/** Keeps the order within each lane, and drops that between lanes, which the runner leaves open. */
function byLane(items, laneOf) {
  return items.toSorted((a, b) => laneOf(a).localeCompare(laneOf(b)));
}

export function stepLines({ entries }, { steps, scopes }, inOneLane) {
  function laneOf({ step, test }) {
    const owner = test ?? steps.get(step).owner;
    if (scopes.get(owner).concurrent) return owner;
    return inOneLane ? 'run' : steps.get(step).file;
  }
  const ran = entries.filter(({ moment }) => moment !== 'patches');
  return byLane(ran, laneOf).map(
    ({ step, moment, test }) => `${step} ${moment}${test ? ` for ${test}` : ''}`,
  );
}

export function outcomeLines({ outcomes }, inOneLane, { withErrors }) {
  const laneOf = ({ title, errors }) => (inOneLane ? 'run' : fileIn(`${title} ${errors}`));
  return byLane(outcomes, laneOf).flatMap(({ title, outcome, errors }) => [
    `${title}: ${outcome}`,
    ...errors.map((error) => `${title} has the error ${withErrors ? error : ''}`),
  ]);
}

/** The reporters print nothing, so this is warnings and crashes, in no order across processes. */
export function printedLines({ output }) {
  return output
    .split('\n')
    .filter((line) => line.trim() !== '' && !/^\s+at /.test(line))
    .map((line) => `printed: ${line.replace(/\(node:\d+\)/, '(node)')}`)
    .sort();
}

export function firstDifference(expected, actual, [expectedName, actualName]) {
  const length = Math.max(expected.length, actual.length);
  for (let index = 0; index < length; index++) {
    if (expected[index] === actual[index]) continue;
    const show = (name, lines) => `${name}: ${lines[index] ?? '(nothing more)'}`;
    return `line ${index + 1}\n  ${show(expectedName, expected)}\n  ${show(actualName, actual)}`;
  }
  return undefined;
}
