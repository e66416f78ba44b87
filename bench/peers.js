/** Whole-process processor time, for Capstan and for whichever peers are on PATH. */
import { spawnSync } from 'node:child_process';
import { MAIN } from '../test/support/processes.js';

export const CAPSTAN = [process.execPath, MAIN];

/** User plus system seconds, the least of three runs. `script` is run by bash with `args` as its arguments. */
export function cpuSeconds(args, { script = '"$@" >/dev/null', runs = 3 } = {}) {
  const timed = `TIMEFORMAT='%U %S'; time { ${script}; } 2>/dev/null`;
  const once = () => {
    const { status, stderr } = spawnSync('bash', ['-c', timed, 'bash', ...args], { encoding: 'utf8' });
    if (status !== 0) throw new Error(`${args.join(' ')} ended with status ${status}, so its time means nothing`);
    return stderr
      .trim()
      .split(' ')
      .reduce((sum, part) => sum + Number(part), 0);
  };
  return Math.min(...Array.from({ length: runs }, once));
}
