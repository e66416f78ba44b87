import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, sign } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { launch, open, violations } from '../support/browser.js';
import { helper } from '../support/helper.js';
import { capstan, freePort, needs, sendUdp, serve, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

const [box, port] = [await helper(t), await freePort()];
const config = {
  ...WWNO,
  receiver: { tuner: { type: 'none' } },
  sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
};
const station = await serve(t, config, box.options);
const TRIAL = 'run/NetworkManager/system-connections/capstan-trial.nmconnection';
const KEPT = 'etc/NetworkManager/system-connections/capstan-eth0.nmconnection';
const direct = (input, ...operation) =>
  capstan(['helper', ...operation, '--root', box.root], { input, env: box.helperEnv });

t.test('an address is stored only once the dashboard has been reached on it', async (t) => {
  const fixed = { interface: 'eth0', address: '192.0.2.60/24', gateway: '192.0.2.1', dns: ['192.0.2.3'] };
  const refused = [
    [{ address: '192.0.2.60' }, /its prefix/],
    [{ address: '192.0.2.60/24\n[ipv6]' }, /its prefix/],
    [{ gateway: '198.51.100.1' }, /another address within/],
    [{ interface: 'lo' }, /no wired interface/],
  ];
  for (const [change, message] of refused)
    await t.rejects(station.api('POST /machine/address', { ...fixed, ...change }), message);
  t.match((await station.api('POST /machine/address', fixed)).trial, fixed);
  t.match(box.read(TRIAL), 'method=manual\naddress1=192.0.2.60/24,192.0.2.1\ndns=192.0.2.3;');
  t.match(
    box.read('calls'),
    /--on-active=300 \/usr\/bin\/capstan helper undo-address\n[^]*connection up/,
    'the way back is set first',
  );
  write(box.root, 'unplugged', '');
  await t.rejects(station.api('POST /machine/address/keep'), /not in use/);
  rmSync(join(box.root, 'unplugged'));
  t.equal(direct('', 'undo-address').status, 0);
  t.same([box.read(TRIAL), box.read(KEPT)], [undefined, undefined]);
});

t.test('only a signed Capstan package that is no older is installed', needs('dpkg-deb'), async (t) => {
  const [own, stranger] = [generateKeyPairSync('ed25519'), generateKeyPairSync('ed25519')];
  const packageOf = (name, version) => {
    const folder = join(tempFolder(), 'package');
    mkdirSync(join(folder, 'DEBIAN'), { recursive: true, mode: 0o755 });
    write(
      folder,
      'DEBIAN/control',
      `Package: ${name}\nVersion: ${version}\nArchitecture: all\nMaintainer: A test\nDescription: A test\n`,
    );
    execFileSync('dpkg-deb', ['--build', folder]);
    return readFileSync(`${folder}.deb`);
  };
  const signatureOf = (bytes, { privateKey } = own) => sign(null, bytes, privateKey).toString('base64');
  const install = (bytes, key) =>
    station.api(`POST /machine/update?signature=${encodeURIComponent(signatureOf(bytes, key))}`, bytes);
  const good = packageOf('capstan', '1.1');
  await t.rejects(install(good), /no update key/);
  mkdirSync(join(box.root, 'etc/capstan/update-keys'), { recursive: true });
  write(box.root, 'etc/capstan/update-keys/own.pem', own.publicKey.export({ type: 'spki', format: 'pem' }));
  await t.rejects(install(good, stranger), /signature does not match/);
  await t.rejects(install(packageOf('other', '1.1')), /not a Capstan package/);
  await t.rejects(install(packageOf('capstan', '0.9')), /older than the installed 1.0/);

  const upload = join(box.root, 'var/lib/capstan/uploaded-update.deb');
  symlinkSync(write(tempFolder(), 'elsewhere', good), upload);
  t.ok(
    direct(`${JSON.stringify({ do: 'install-update', signature: signatureOf(good) })}\n`).json[0].error,
    'a link is not followed',
  );
  rmSync(upload);
  t.same(direct('{"do": "run", "command": "id"}\n').json, [{ error: 'The helper does not do that.' }]);
  t.notMatch(box.read('calls'), 'capstan-update');

  const stale = write(box.root, 'var/lib/capstan-update/started', '');
  t.equal((await install(good)).update.state, 'installing');
  t.throws(() => readFileSync(stale), { code: 'ENOENT' }, 'it is not taken for an update that was interrupted');
  t.same(readFileSync(join(box.root, 'var/lib/capstan-update/new.deb')), good);
  t.match(box.read('calls'), /systemctl enable capstan-update.service\nsystemctl start --no-block/);
  await t.rejects(station.api('POST /machine/reboot'), /update is being installed/);
  rmSync(join(box.root, 'var/lib/capstan-update/new.deb'));
});

t.test(
  'in a browser: an address is kept, and nothing starts during an alert unless it is forced',
  needs('chromium'),
  async (t) => {
    const page = await open(await launch(t), station, '/machine', { size: 'phone' });
    await page.getByRole('button', { name: 'Change eth0' }).click();
    await page.getByLabel('Static').check();
    await page.getByLabel('Address and prefix').fill('192.0.2.61/24');
    t.same(await violations(page), []);
    await page.getByRole('button', { name: 'Try it' }).click();
    await page.getByRole('button', { name: 'Keep it' }).click();
    await page.getByText('The new address is kept.').waitFor();
    t.match([box.read(KEPT), box.read(TRIAL) ?? 'gone'], [/address1=192.0.2.61\/24,192.0.2.2/, 'gone']);

    await sendUdp(port, cap({ sent: Date.now() }));
    await page.getByText('An alert is on air').waitFor();
    await t.rejects(station.api('POST /machine/reboot'), /409.*Tornado Warning/);
    await page.getByLabel('Names or addresses').fill('time.example.org, 192.0.2.9');
    await page.getByLabel('Allow them anyway').check();
    await page.getByRole('button', { name: 'Save time servers' }).click();
    await page.getByText('The time servers are set.').waitFor();
    t.equal(box.read('etc/systemd/timesyncd.conf.d/capstan.conf'), '[Time]\nNTP=time.example.org 192.0.2.9\n');
    t.notMatch(box.read('calls'), 'reboot');
    t.match((await station.api('GET /audit'))[0].action, /forced during the Tornado Warning/);
    t.same(await violations(page), []);
  },
);
