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
  t.match(
    capstan(['doctor', '--data', folder]).stdout,
    /Data folder: .*MB free[^]*Headroom: the signal takes [\d.]+% of a core/,
  );
});

t.test('doctor looks for an Airspy and its program', async (t) => {
  const folder = tempFolder();
  const config = write(folder, 'station.json', {
    receiver: { tuner: { type: 'airspy', serial: '0x00000000000000ab' } },
  });
  const { stdout } = capstan(['doctor', '--data', folder, '--config', config]);
  t.match(stdout, /airspy_rx/);
  t.match(stdout, /^FAIL Airspy 00000000000000AB: it is not on USB/m);
});
