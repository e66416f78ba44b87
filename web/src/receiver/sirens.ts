/** The ALERT FM receiver's sirens (its manual, 13.4). None is an EAS tone. */

/** One round of each: from this frequency to that, over so many seconds. 0 Hz is a pause. */
const SIRENS: Record<number, [fromHz: number, toHz: number, seconds: number][]> = {
  1: [[400, 2000, 2]],
  2: [[400, 4000, 2]],
  3: [
    [400, 2000, 1],
    ...Array.from({ length: 8 }, (_, i): [number, number, number] => [(i % 2) * 2000, (i % 2) * 2000, 0.125]),
    [2000, 400, 1],
  ],
  4: [
    [557, 557, 1],
    [662, 662, 1],
  ],
  5: [[400, 2000, 0.7]],
  6: [[2000, 2000, 0.15]],
};
const SINGLE_BEEP = 6;

/** Gives the function that stops it. */
export function sound(siren: number): () => void {
  const steps = SIRENS[siren];
  if (!steps) return () => undefined;
  const context = new AudioContext();
  const samples: number[] = [];
  let phase = 0;
  for (const [fromHz, toHz, seconds] of steps) {
    for (let i = 0, count = seconds * context.sampleRate; i < count; i++) {
      phase += (2 * Math.PI * (fromHz + ((toHz - fromHz) * i) / count)) / context.sampleRate;
      samples.push(fromHz === 0 ? 0 : 0.4 * Math.sin(phase));
    }
  }
  const buffer = context.createBuffer(1, samples.length, context.sampleRate);
  buffer.copyToChannel(Float32Array.from(samples), 0);
  const source = new AudioBufferSourceNode(context, { buffer, loop: siren !== SINGLE_BEEP });
  source.connect(context.destination);
  source.start();
  return () => void context.close();
}
