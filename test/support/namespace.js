import { execFileSync, spawnSync } from 'node:child_process';
import { needs, NODE } from './processes.js';

const UNSHARE = ['--user', '--map-root-user', '--net'];

/** Runs this test file again in a network namespace of its own, where multicast goes by loopback, and `tests` there. */
export async function inNamespace(t, tests) {
  if (process.env.CAPSTAN_TEST_NAMESPACE) {
    for (const command of ['link set lo up multicast on', 'route add 224.0.0.0/4 dev lo src 127.0.0.1'])
      execFileSync('ip', command.split(' '));
    return tests();
  }
  const skip =
    needs('ip').skip ||
    (spawnSync('unshare', [...UNSHARE, 'true']).status !== 0 && 'this machine allows no network namespace');
  const env = { ...process.env, CAPSTAN_TEST_NAMESPACE: '1', PATH: `${process.env.PATH}:/usr/sbin` };
  return t.spawn(
    'unshare',
    [...UNSHARE, ...NODE, process.argv[1]],
    { env, skip, timeout: 280_000 },
    'in a network namespace',
  );
}
