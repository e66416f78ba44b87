/** Takes Telnet's commands (RFC 854) out of a stream. A client sends its options ahead of the first line, and needs no answer. */
const IAC = 255;
const SE = 240;
const SB = 250;

export class TelnetFilter {
  #state: 'text' | 'command' | 'option' | 'parameters' | 'parameters-command' = 'text';

  push(chunk: Uint8Array): number[] {
    return [...chunk].flatMap((byte) => this.#take(byte));
  }

  /** Gives what was held back. */
  end(): number[] {
    const held = this.#state === 'command' ? [IAC] : [];
    this.#state = 'text';
    return held;
  }

  #take(byte: number): number[] {
    switch (this.#state) {
      case 'text':
        if (byte !== IAC) return [byte];
        this.#state = 'command';
        return [];
      case 'command':
        // WILL, WON'T, DO and DON'T lie between SB and IAC, and each names an option.
        this.#state = byte === SB ? 'parameters' : byte > SB && byte < IAC ? 'option' : 'text';
        // With no command after it, the byte was a letter of Latin-1.
        return byte === IAC ? [IAC] : byte < SE ? [IAC, byte] : [];
      case 'option':
        this.#state = 'text';
        return [];
      case 'parameters':
        if (byte === IAC) this.#state = 'parameters-command';
        return [];
      case 'parameters-command':
        this.#state = byte === SE ? 'text' : 'parameters';
        return [];
    }
  }
}
