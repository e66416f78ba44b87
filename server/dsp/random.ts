/** A seeded generator (mulberry32) of numbers from 0 up to 1, so that a simulation can be run again exactly. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), 1 | state);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Fills `samples` with Gaussian noise of unit variance. */
export function fillGaussian(samples: Float32Array, random: () => number): Float32Array {
  for (let i = 0; i < samples.length; i += 2) {
    const radius = Math.sqrt(-2 * Math.log(1 - random()));
    const angle = 2 * Math.PI * random();
    samples[i] = radius * Math.cos(angle);
    samples[i + 1] = radius * Math.sin(angle);
  }
  return samples;
}
