/** Samples that wait for a stage. Its storage is reused, so a steady stream allocates nothing per sample. */
export class SampleQueue {
  #storage = new Float32Array(0);
  #length = 0;

  get samples(): Float32Array {
    return this.#storage.subarray(0, this.#length);
  }

  get length(): number {
    return this.#length;
  }

  /** Room for `count` more samples, for the caller to fill. */
  extend(count: number): Float32Array {
    if (this.#length + count > this.#storage.length) {
      const larger = new Float32Array(Math.ceil((this.#length + count) * 1.25));
      larger.set(this.samples);
      this.#storage = larger;
    }
    return this.#storage.subarray(this.#length, (this.#length += count));
  }

  push(samples: Float32Array): void {
    this.extend(samples.length).set(samples);
  }

  drop(count: number): void {
    this.#storage.copyWithin(0, count, this.#length);
    this.#length = Math.max(0, this.#length - count);
  }

  /** Empties the queue and gives room for `count` samples: a stage's output, valid until its next call. */
  reuse(count: number): Float32Array {
    this.#length = 0;
    return this.extend(count);
  }
}
