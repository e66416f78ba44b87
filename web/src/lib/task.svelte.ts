/** Something that the user started: whether it is under way, and how it came out. */
export class Task {
  busy = $state(false);
  error = $state('');
  done = $state('');

  async run(work: () => Promise<unknown>, done = ''): Promise<void> {
    if (this.busy) return;
    [this.busy, this.error, this.done] = [true, '', ''];
    try {
      await work();
      this.done ||= done;
    } catch (error) {
      this.error = (error as Error).message;
    } finally {
      this.busy = false;
    }
  }

  /** For a form's `onsubmit`. */
  submit(work: () => Promise<unknown>, done = ''): (event: Event) => void {
    return (event) => {
      event.preventDefault();
      void this.run(work, done);
    };
  }
}

/** A value from the server, loaded again when anything that `load` reads has changed. Only the latest answer counts. */
export class Loaded<Value> {
  value = $state.raw<Value>();
  error = $state('');
  #reloads = $state(0);

  constructor(load: () => Promise<Value> | undefined) {
    let latest = 0;
    $effect(() => {
      void this.#reloads;
      const mine = ++latest;
      load()?.then(
        (value) => mine === latest && ([this.value, this.error] = [value, '']),
        (error: Error) => mine === latest && (this.error = error.message),
      );
    });
  }

  reload(): void {
    this.#reloads++;
  }
}

/** Follows `read` once it has stopped changing, so that typing does not send a request for each key. */
export function settled<Value>(read: () => Value, delayMs = 250): { readonly value: Value } {
  let value = $state.raw(read());
  $effect(() => {
    const next = read();
    const timer = setTimeout(() => (value = next), delayMs);
    return () => clearTimeout(timer);
  });
  return {
    get value() {
      return value;
    },
  };
}
