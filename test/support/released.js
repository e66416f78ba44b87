/** The last release, built from this repository's history against today's dependencies. */
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const RELEASE = { version: '0.1.0', commit: '207326c' };

const root = fileURLToPath(new URL('../..', import.meta.url));
const cache = join(root, 'node_modules/.cache');
const isInHistory = spawnSync('git', ['cat-file', '-e', RELEASE.commit], { cwd: root }).status === 0;

export const needsRelease = { skip: !isInHistory && `commit ${RELEASE.commit} is not in this copy’s git history` };

/** The path of its `capstan` command. Only its server is built, and it is given today's dashboard. */
export function releasedMain() {
  const folder = join(cache, `capstan-${RELEASE.commit}`);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const part = mkdtempSync(`${folder}-`);
    const run = (command) => execFileSync('sh', ['-c', command], { cwd: part });
    execFileSync('tar', ['-x'], {
      cwd: part,
      input: execFileSync('git', ['archive', RELEASE.commit, 'server', 'package.json', 'tsconfig.json'], {
        cwd: root,
        maxBuffer: 1e8,
      }),
    });
    symlinkSync('../..', join(part, 'node_modules'));
    run('node_modules/.bin/tsc --noCheck');
    run(
      'node_modules/.bin/asc server/dsp/assembly/kernels.ts -o dist/server/dsp/kernels.wasm -O3 --enable simd --runtime stub --noAssert --initialMemory 1',
    );
    cpSync(join(root, 'dist/web'), join(part, 'dist/web'), { recursive: true });
    renameSync(part, folder);
  }
  return join(folder, 'dist/server/cli/main.js');
}
