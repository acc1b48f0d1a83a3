export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(numbers) {
  return Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);
}

/**
 * Lets each contender take a sample in each round, starting one further on each time, so that a change in the
 * machine's load falls on all alike. A sample is an object of numbers. Returns their medians by contender.
 */
export function inTurns(rounds, contenders, takeSample) {
  const samples = new Map(contenders.map((contender) => [contender, []]));
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const contender = contenders[(round + turn) % contenders.length];
      samples.get(contender).push(takeSample(contender));
    }
  }
  return Object.fromEntries(Array.from(samples, ([contender, taken]) => [contender, mediansOf(taken)]));
}

function mediansOf(samples) {
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]));
}
