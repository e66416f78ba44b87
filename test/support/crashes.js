/** Loaded before each test file. An error before its first test or after its last is no failed check, so it goes in the report this way. */
import { writeSync } from 'node:fs';
import { inspect } from 'node:util';

process.on('uncaughtExceptionMonitor', (error) => writeSync(1, `${inspect(error).replace(/^/gm, '# thrown: ')}\n`));
