import { answer } from '../system/helper.js';
import { Machine } from '../system/machine.js';

const MAX_REQUEST_LENGTH = 10_000;

/** systemd starts this for each connection to the helper's socket, which is its standard input and output. */
export async function run(operation: string | undefined, options: { root?: string }): Promise<void> {
  let line = operation ? JSON.stringify({ do: operation }) : '';
  if (!operation) {
    for await (const chunk of process.stdin.iterator({ destroyOnReturn: false }))
      if ((line += String(chunk)).includes('\n') || line.length > MAX_REQUEST_LENGTH) break;
  }
  const result = await answer(new Machine(options.root), line);
  // A refusal that was delivered is no failure of the unit. One that nobody waits for is.
  process.stdout.write(`${JSON.stringify(result)}\n`, () =>
    process.exit(Number(Boolean(operation) && 'error' in result)),
  );
}
