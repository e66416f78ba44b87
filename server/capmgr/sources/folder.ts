/** A watched folder. It is polled, because change events do not cross a network share. */
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import { explainSystemError } from '../../core/system-error.js';
import { type Cancel, SECOND_MS } from '../../core/time/clock.js';
import { readDocument, refusal } from '../../protocol/cap/document.js';
import { MAX_ALERT_BYTES, tooLarge } from '../../protocol/cap/limits.js';

/** Hidden files, and the names under which programs write a file before they rename it. */
const UNFINISHED = /^[.~]|\.(tmp|part|partial|filepart|crdownload|swp)$|~$/i;

/** Size and time of change, by file name. */
type Stamps = Map<string, string>;

export function startFolder(
  { path, pollSeconds }: Extract<SourceConfig, { type: 'folder' }>,
  context: SourceContext,
): Cancel {
  const { clock, health, memory } = context;
  let taken: Stamps = new Map(memory.recall() as [string, string][] | undefined);
  let seen: Stamps = new Map();
  let cancel: Cancel | undefined;
  let stopped = false;

  async function take(name: string, size: number): Promise<void> {
    if (size > MAX_ALERT_BYTES) await context.deliver([refusal(tooLarge(), Buffer.from(name))]);
    else await context.deliver(readDocument(await readFile(join(path, name))), size);
  }

  async function look(): Promise<void> {
    const now: Stamps = new Map();
    const done: Stamps = new Map();
    let problem: unknown;
    for (const name of (await readdir(path)).filter((candidate) => !UNFINISHED.test(candidate)).sort()) {
      const file = await stat(join(path, name)).catch(() => undefined);
      if (!file?.isFile() || stopped) continue;
      const stamp = `${file.size} ${file.mtimeMs}`;
      now.set(name, stamp);
      // A file is taken once it has stopped changing, so that half of one is never refused.
      if (taken.get(name) === stamp) done.set(name, stamp);
      else if (seen.get(name) === stamp)
        await take(name, file.size).then(
          () => done.set(name, stamp),
          (error: unknown) => (problem = error),
        );
    }
    if (stopped) return;
    if (JSON.stringify([...done]) !== JSON.stringify([...taken])) memory.remember([...done]);
    [taken, seen] = [done, now];
    if (problem) throw problem as Error;
    health.contact(`Watching ${path}`);
  }

  async function run(): Promise<void> {
    await look().catch((error: unknown) => {
      if (!stopped)
        health.fail(
          'red',
          `cannot read ${path}: ${explainSystemError(error)}`,
          'Check that the folder exists and that Capstan may read it and its files.',
        );
    });
    if (!stopped) cancel = clock.after(pollSeconds * SECOND_MS, () => void run());
  }

  void run();
  return () => {
    stopped = true;
    cancel?.();
  };
}
