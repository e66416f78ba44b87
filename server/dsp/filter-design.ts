/** Finite impulse responses by the window method. Frequencies are in cycles per sample. */

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** The Kaiser window at `position`, from −1 to 1. */
export function kaiser(position: number, beta: number): number {
  return Math.abs(position) > 1 ? 0 : besselI0(beta * Math.sqrt(1 - position ** 2)) / besselI0(beta);
}

export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Unit gain up to `pass`, and `attenuationDb` down from `stop`. The length is a multiple of 8, for the kernels. */
export function lowPass(pass: number, stop: number, attenuationDb: number): Float32Array {
  // Kaiser's own estimates of the length and the window's shape.
  const length = Math.ceil((attenuationDb - 8) / (14.36 * (stop - pass)) / 8) * 8;
  const beta = 0.1102 * (attenuationDb - 8.7);
  const middle = (length - 1) / 2;
  const taps = Float32Array.from(
    { length },
    (_, i) => sinc((pass + stop) * (i - middle)) * kaiser((i - middle) / (length / 2), beta),
  );
  const gain = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / gain);
}

/** A linear-phase filter of odd `length` that follows a smooth `gain` from 0 to 0.5. */
export function shaped(gain: (frequency: number) => number, length: number): Float32Array {
  const points = 512;
  const middle = (length - 1) / 2;
  return Float32Array.from({ length }, (_, i) => {
    let sum = 0;
    for (let k = 0.5; k < points; k++) sum += gain(k / points / 2) * Math.cos((Math.PI * k * (i - middle)) / points);
    return (sum / points) * kaiser((i - middle) / (middle + 1), 3);
  });
}
