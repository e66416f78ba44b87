// npm runs this after installing a checkout, before packing, and when it installs from a git URL.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

// For `npm install -g GIT_URL`, npm passes -g on to its own install in the temporary clone. So the clone gets no
// dependencies, and the folder that it is about to be unpacked into becomes a link to it. Both are fixed here.
// The one bundled dependency in package.json makes npm wait for that before it unpacks the others there.
const isGlobalClone = process.env.npm_config_global === 'true' && /[/\\]git-clone\w+$/.test(process.cwd());

if (!existsSync('node_modules/typescript')) {
  const options = [
    '--global=false',
    '--location=project',
    '--prefix=.',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  ];
  execFileSync('npm', ['ci', ...options], { stdio: ['ignore', 2, 2] });
}
if (!isGlobalClone || !existsSync('dist/web/index.html')) await import('./build.js');

// That inner install, which is marked by this variable, still needs the link. The packing after it does not.
if (isGlobalClone && !process.env._PACOTE_NO_PREPARE_) {
  const target = join(process.env.npm_config_global_prefix, 'lib', 'node_modules', 'capstan');
  if (lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(target) === realpathSync('.')) {
    unlinkSync(target);
    mkdirSync(target);
  }
}
