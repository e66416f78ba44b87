// node test/promises/write-list.js: writes the list of what the last release offered. Run it once for each release.
import { writeFileSync } from 'node:fs';
import { RELEASE, releasedMain } from '../support/released.js';
import { withScope } from '../test/support/scope.js';
import { survey } from './survey.js';

const lines = await withScope(async (scope) => (await survey(scope, releasedMain()))());
writeFileSync(new URL(`${RELEASE.version}.txt`, import.meta.url), `${lines.join('\n')}\n`);
