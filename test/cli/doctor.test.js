import { existsSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { capstan, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

t.test('doctor says when the data folder is not there, and does not make it', async (t) => {
  const folder = tempFolder();
  const missing = join(folder, 'missing');
  t.match(capstan(['doctor', '--data', missing]), {
    status: 1,
    stdout: /^FAIL Data folder: there is no such folder: .*missing$/m,
  });
  t.notOk(existsSync(missing));
  t.match(
    capstan(['doctor', '--data', write(folder, 'file', '')]).stdout,
    /^FAIL Data folder: .*file is not a folder/m,
  );
  t.match(capstan(['doctor', '--data', folder]).stdout, /Data folder: .*MB free/);
});
