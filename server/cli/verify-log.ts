import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ChainReport } from '../contracts/views/logbook.js';
import { formatTime } from '../protocol/cap/time.js';
import { checkChain } from '../store/chain/check.js';
import { parsePosition } from '../store/chain/format.js';
import { fail, printable, UsageError } from './failure.js';

export function run({ data, head, json }: { data: string; head?: string; json?: boolean }): void {
  const printed = head === undefined ? undefined : parsePosition(head);
  if (head !== undefined && !printed)
    throw new UsageError(
      '--head must be as a signed sheet prints it, such as 412-9f3a61c2-07be55d1-c4a0e9b3-1d72f680.',
    );
  const path = join(data, 'capstan.db');
  if (!existsSync(path))
    return fail(new Error(`${data} has no records that this user can read. Name the station's folder with --data.`));
  try {
    const report = checkChain(path, printed);
    console.log(json ? JSON.stringify(report) : printable(describe(report).filter(Boolean).join('\n')));
    if (report.problemCount > 0) process.exitCode = 1;
  } catch (error) {
    fail(error, path);
  }
}

function describe(report: ChainReport): unknown[] {
  const { problems, problemCount, entries, pruned, lostWrites, inherited, sinceMs = 0, changedSincePrinted } = report;
  if (problemCount > 0)
    return [
      `The log was altered. ${problems[0]}.`,
      ...problems.slice(1).map((problem) => `Also: ${problem}.`),
      problemCount > problems.length && `There are ${problemCount - problems.length} more.`,
    ];
  if (!report.chained)
    return [
      'Nothing could be checked: these records are from a release of Capstan that did not chain them.',
      'They will be chained, as they then stand, when this release first runs on this folder.',
    ];
  return [
    `The log is intact: ${entries} entries match the chain.`,
    `The chain's head is ${report.head}.`,
    inherited &&
      `${inherited} entries were stored before the upgrade of ${formatTime(sinceMs)}, and are chained only from then on.`,
    pruned && `Capstan has pruned ${pruned} entries.`,
    lostWrites && `${lostWrites} writes were lost while the disk would not take them.`,
    changedSincePrinted === undefined
      ? 'Someone who rewrote the whole chain, or put back an older copy, would pass this check. To rule that out, give a signed sheet’s head with --head.'
      : 'The chain passes through the given head.',
    changedSincePrinted &&
      `Since that head, the chain records ${changedSincePrinted} revisions or prunings of earlier entries.`,
  ];
}
