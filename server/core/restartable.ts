/** Parts that run from a piece of the configuration. A new configuration restarts only those whose piece has changed. */
export class Restartable<Part extends { stop(): void }> {
  #parts = new Map<string, Part>();

  get all(): Part[] {
    return [...this.#parts.values()];
  }

  get only(): Part | undefined {
    return this.all[0];
  }

  /** One part for each of `pieces` that is not undefined. The old ones stop first, so that their ports are free. */
  sync<Piece>(pieces: readonly (Piece | undefined)[], start: (piece: Piece) => Part): void {
    const wanted = new Map(
      pieces.flatMap((piece) => (piece === undefined ? [] : [[JSON.stringify(piece), piece] as const])),
    );
    for (const [key, part] of this.#parts) if (!wanted.has(key)) part.stop();
    this.#parts = new Map(Array.from(wanted, ([key, piece]) => [key, this.#parts.get(key) ?? start(piece)]));
  }

  stop(): void {
    this.all.forEach((part) => part.stop());
    this.#parts.clear();
  }
}
