import { examine } from '../app/doctor/doctor.js';
import { ConfigFile } from '../app/settings/config-file.js';
import { printable } from './failure.js';

const MARKS = { pass: 'ok  ', warn: 'WARN', fail: 'FAIL', skip: '--  ' };

export async function run(options: { config?: string; data: string }): Promise<void> {
  for await (const { result, title, detail, advice } of examine(
    new ConfigFile(options.config, options.data),
    options.data,
  )) {
    console.log(printable(`${MARKS[result]} ${title}: ${detail}${advice ? `\n     ${advice}` : ''}`));
    if (result === 'fail') process.exitCode = 1;
  }
}
