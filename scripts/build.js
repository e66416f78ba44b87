// Builds dist/: the server, the SIMD kernels from their source, and the dashboard with a compressed copy of each file.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const run = (program, ...args) =>
  execFileSync(process.execPath, [join('node_modules', program), ...args], { stdio: ['ignore', 2, 2] });

rmSync('dist', { recursive: true, force: true });
run('typescript/bin/tsc');
chmodSync('dist/server/cli/main.js', 0o755);
run(
  'assemblyscript/bin/asc.js',
  'server/dsp/assembly/kernels.ts',
  '-o',
  'dist/server/dsp/kernels.wasm',
  '-O3',
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '--noAssert',
  // It warns of SIMD values that one source file hands to another, as if JavaScript had to take them.
  '--disableWarning',
  '112',
  '--initialMemory',
  '1',
);
run('vite/bin/vite.js', 'build', 'web', '--logLevel', 'warn');
for (const name of readdirSync('dist/web/assets')) {
  writeFileSync(`dist/web/assets/${name}.gz`, gzipSync(readFileSync(`dist/web/assets/${name}`), { level: 9 }));
}
