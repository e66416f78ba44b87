/** What the booted box must do. Each check starts from where the one before left it. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cap } from '../../test/support/alerts.js';
import { headerAt } from '../../test/support/plant.js';
import { capstan, sendUdp } from '../../test/support/processes.js';
import { WWNO } from '../../test/support/station.js';
import { ACCOUNT, DHCP_ADDRESS, until, USB } from './guest.js';

const FEED_PORT = 23_002;
const STATION = {
  ...WWNO,
  sources: [{ type: 'prss-udp', address: '0.0.0.0', port: FEED_PORT, silenceMinutes: 0 }],
  outputs: [{ type: 'dac', device: 'hw:CARD=Loopback,DEV=0' }],
  http: { host: '0.0.0.0' },
};
const PACKAGE_STATE = 'dpkg-query --status capstan | grep "^Status\\|^Version"';
const run = (program, ...parameters) => execFileSync(program, parameters, { stdio: 'pipe' });
const hasFault = (pattern) => (status) => status.faults.some(({ id }) => pattern.test(id));
const not = (wanted) => (status) => !wanted(status);
const isOnAir = (status) => status.air?.flowing;
let alerts = 0;

/** Sends a warning, and gives its identifier once the station has said that it has it. */
async function warn(guest, facts) {
  const { nowMs } = await guest.api('GET /status');
  const id = `boot-${Date.now()}-${++alerts}`;
  const document = cap({ id, sent: nowMs, description: `Storm ${id}.`, instruction: '', ...facts });
  await until(
    'the alert to be taken',
    async () => (await sendUdp(FEED_PORT, document, guest.address), (await stored(guest)).includes(id)),
  );
  return id;
}

const stored = async (guest) => (await guest.api('GET /alerts?limit=500')).map(({ identifier }) => identifier);

async function cancelAll(guest) {
  const { active } = await guest.api('GET /status');
  for (const { id } of active.items.filter(({ state }) => state === 'active'))
    await guest.api(`POST /bulletins/${id}/cancel`);
}

/** A one-shot multicast DNS query (RFC 6762, section 5.1), which is answered to its sender. */
async function resolveLocally(name) {
  const labels = name.split('.').map((label) => String.fromCharCode(label.length) + label);
  const query = Buffer.from(`\0\x01\0\0\0\x01\0\0\0\0\0\0${labels.join('')}\0\0\x01\0\x01`, 'latin1');
  const socket = createSocket('udp4');
  const answer = new Promise((resolve) => socket.on('message', (bytes) => resolve(bytes.subarray(-4).join('.'))));
  socket.bind(0, '192.0.2.100', () => socket.send(query, 5353, '224.0.0.251'));
  return Promise.race([answer, sleep(5000)]).finally(() => socket.close());
}

/** The package with another version, and `change` made to its files. Gives a function that uploads it, signed. */
function update(guest, version, change = () => undefined) {
  const [folder, file] = [guest.path('package'), guest.path(`${version}.deb`)];
  rmSync(folder, { recursive: true, force: true });
  run('dpkg-deb', '--raw-extract', join(guest.work, 'capstan.deb'), folder);
  run('sed', '-i', `s/^Version:.*/Version: ${version}/`, join(folder, 'DEBIAN/control'));
  change(folder);
  run('dpkg-deb', '-Zgzip', '-z1', '--build', folder, file);
  const signature = run('openssl', 'dgst', '-sha256', '-sign', guest.path('update-key'), file).toString('base64');
  return (bytes = readFileSync(file)) =>
    guest.api(`POST /machine/update?force=true&signature=${encodeURIComponent(signature)}`, bytes);
}

async function outcomeOfUpdate(guest) {
  return until(
    'the update to end',
    async () => {
      await sleep(20_000);
      const { update } = await guest.api('GET /machine');
      return update.state !== 'installing' && update;
    },
    7200,
  );
}

export const CHECKS = {
  async 'first-boot'(guest, ok) {
    run('ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', guest.path('ssh-key'));
    run('openssl', 'ecparam', '-name', 'prime256v1', '-genkey', '-out', guest.path('update-key'));
    guest.putOnCard('capstan-ssh-key.pub', readFileSync(guest.path('ssh-key.pub'), 'utf8').replace('\n', '\r\n'));
    guest.putOnCard('capstan-update-key.pem', run('openssl', 'pkey', '-pubout', '-in', guest.path('update-key')));
    guest.putOnCard('capstan.json', JSON.stringify(STATION));
    assert.match(guest.readFromCard('config.txt'), /dtoverlay=hifiberry-dac/);
    await guest.powerOn({ network: false });
    await until('the service to start', () => /Started.*capstan\.service/.test(guest.console));
    const [code] = guest.readFromCard('capstan-first-code.txt').split('\r');
    assert.equal(guest.readFromCard('capstan-problem.txt') ?? guest.readFromCard('capstan.json'), undefined);
    ok('it starts with no network and a clock in the past, and takes up the boot partition’s files');

    await guest.qemu('set_link', { name: 'eth0', up: true });
    assert.equal(await until('capstan.local', () => resolveLocally('capstan.local')), DHCP_ADDRESS);
    await until('the dashboard', () => guest.api('GET /session'));
    await guest.api('POST /first-account', { ...ACCOUNT, code });
    const { station, nowMs } = await guest.when('the subcarrier', isOnAir);
    assert.ok(station.name === 'WWNO' && nowMs < Date.now() - 86_400_000);
    ok('capstan.local answers, the code from the card makes the first account, and the subcarrier is going out');

    assert.equal(await until('SSH', () => guest.shell('getent shadow | cut -d: -f2 | grep -cv "^[*!]" || true')), '0');
    ok(`the SSH key works, and no account has a password. ${await guest.shell('uname -mr')}`);
  },

  async air(guest, ok) {
    await guest.configure((config) => {
      config.receiver = { tuner: { type: 'sound-card', device: 'hw:CARD=Loopback,DEV=1' } };
      config.eas = { enabled: true, device: 'plughw:CARD=Audio' };
    });
    await guest.when('the beacon', ({ receiver }) => receiver.beacon);
    await warn(guest);
    const { air } = await guest.when('the proof', ({ active }) =>
      active.items.some(({ proof }) => proof === 'verified'),
    );
    ok(`an alert is verified through the kernel’s ALSA, with ${air.outputs[0].underruns} underruns`);
    await until('the activation', async () =>
      (await guest.api('GET /log')).some(({ text }) => text.startsWith('EAS TOR sent')),
    );
    // qemu gives the file its length only when it ends, so its samples are read raw.
    writeFileSync(guest.path('eas.raw'), readFileSync(guest.path('eas.wav')).subarray(44));
    assert.match(
      capstan(['decode', 'same', guest.path('eas.raw'), '--rate', '22050']).stdout,
      /^ZCZC-WXR-TOR-022071.*\nNNNN/,
    );
    ok('its EAS audio left a USB sound card, and decodes');
    await guest.configure((config) => delete config.receiver);
    await cancelAll(guest);
  },

  async plugs(guest, ok) {
    // Its name in /dev can change when it is plugged in again, and this one cannot.
    const path = await guest.shell('ls /dev/serial/by-id/*');
    await guest.configure((config) => {
      config.eas = { enabled: true, device: 'plughw:CARD=Audio' };
      config.sources[1] = { type: 'eas-box', transport: 'serial', path };
    });
    for (const [plug, fault] of [
      [USB.card, /^eas-device/],
      [USB.serial, /^source:eas-box/],
    ]) {
      await guest.when(`the ${plug.id} to work`, not(hasFault(fault)));
      await guest.qemu('device_del', { id: plug.id });
      await guest.when(`the ${plug.id} to be missed`, hasFault(fault));
      await guest.qemu('device_add', plug);
      await guest.when(`the ${plug.id} to be found again`, not(hasFault(fault)));
    }
    const unit = connect(guest.path('unit'));
    unit.write(`local:${headerAt((await guest.api('GET /status')).nowMs, { event: 'SVR' })}\r\nA storm.\r\n`);
    await guest.when('the unit’s alert', ({ active }) => active.items.some(({ name }) => /Thunderstorm/.test(name)));
    unit.destroy();
    ok('a USB sound card and a USB serial port are each missed when unplugged, and used again when plugged in');
    await guest.configure((config) => (delete config.eas, config.sources.pop()));
    await cancelAll(guest);
  },

  async gpio(guest, ok) {
    // The chip has eight pins. The LEDs and the other buttons are on pins that it lacks, which must cost only themselves.
    const pins = {
      chip: '9030000.pl061',
      relays: { alert: 0, eas: 1, healthy: 2, strobe: 4 },
      buttons: { select: 3, up: 15, down: 16, back: 17 },
    };
    for (const driver of ['sysfs', 'character-device']) {
      await guest.configure((config) => (config.panel = { gpio: { ...pins, driver }, strobeSeconds: 3600 }));
      await guest.when('the missing pins', ({ faults }) =>
        faults.some(({ summary, severity }) => /only 8 pins/.test(summary) && severity === 'warning'),
      );
      await until('the menu', async () => {
        // qemu raises pin 3 for a tenth of a second, and its fall is the button's closing.
        await guest.qemu('system_powerdown');
        await sleep(5000);
        return (await guest.api('GET /panel')).lines[0].startsWith('MENU');
      });
      await guest.api('POST /panel/back');
      assert.equal(await guest.pinIsHigh(pins.relays.strobe), false);
      await warn(guest);
      await until('the strobe relay', () => guest.pinIsHigh(pins.relays.strobe));
      // With no restart, only the unit's own ExecStopPost can release it.
      const dropIn = '/run/systemd/system/capstan.service.d';
      await guest.shell(
        `mkdir -p ${dropIn}; printf "[Service]\\nRestart=no\\n" >${dropIn}/once.conf; systemctl daemon-reload; systemctl kill -s KILL capstan`,
      );
      await until('its release', async () => !(await guest.pinIsHigh(pins.relays.strobe)));
      await guest.shell(`rm -r ${dropIn}; systemctl daemon-reload; systemctl start capstan`);
      await guest.when('the air', isOnAir);
      await cancelAll(guest);
      ok(`through ${driver}, a button opens the menu, and a relay closes for an alert and is released after SIGKILL`);
    }
    await guest.configure((config) => delete config.panel);
  },

  async maintenance(guest, ok) {
    await warn(guest);
    await assert.rejects(guest.api('POST /machine/reboot'), /409.*An alert is on air/);
    await cancelAll(guest);
    await guest.api('PUT /machine/time-servers', { servers: ['192.0.2.100'] });
    assert.match(await guest.shell('timedatectl show-timesync'), /SystemNTPServers=192.0.2.100/);
    ok('a reboot is refused during an alert, and the time servers are set');

    const reach = (address) => ((guest.address = address), until(address, () => guest.api('GET /health')));
    await guest.api('POST /machine/address', { interface: 'eth0', address: '192.0.2.60/24' });
    await reach('192.0.2.60');
    await reach(DHCP_ADDRESS);
    ok('an address that nobody keeps is undone by itself');
    await guest.api('POST /machine/address', { interface: 'eth0', address: '192.0.2.61/24', gateway: '192.0.2.100' });
    await reach('192.0.2.61');
    await until('the address to be kept', () => guest.api('POST /machine/address/keep'));
    guest.events.length = 0;
    await guest.api('POST /machine/reboot');
    await until('the reboot', () => guest.events.includes('RESET'));
    await reach('192.0.2.61');
    assert.equal(guest.readFromCard('capstan-first-code.txt'), undefined);
    ok('one that is kept outlasts a reboot from the dashboard');
    await guest.api('POST /machine/address', { interface: 'eth0' });
    await reach(DHCP_ADDRESS);
    await until('DHCP to be kept', () => guest.api('POST /machine/address/keep'));
  },

  async watchdog(guest, ok) {
    guest.events.length = 0;
    // A kernel that has crashed, and does not restart by itself.
    await guest.shell(
      'sysctl -q kernel.panic=0; systemd-run --on-active=2 --timer-property=AccuracySec=1s sh -c "echo c >/proc/sysrq-trigger"',
    );
    await until('the watchdog', () => guest.events.includes('WATCHDOG'));
    await guest.when('the air', isOnAir);
    ok('the hardware watchdog reboots a frozen system, and it goes back on air');
  },

  async update(guest, ok) {
    const id = await warn(guest, { code: 'FLW', expires: Date.now() });
    const before = await guest.shell(PACKAGE_STATE);
    // It converts the database, as a new version may, and then does not start.
    const script = `import SQLite from 'better-sqlite3';
      if (process.argv[2] === 'serve') new SQLite('/var/lib/capstan/capstan.db').pragma('user_version = 999');
      process.exit(1);`;
    const installBroken = update(guest, '9.0.0', (folder) =>
      writeFileSync(join(folder, 'usr/lib/capstan/dist/server/cli/main.js'), script),
    );
    await assert.rejects(installBroken(Buffer.from('another file')), /400.*signature does not match/);
    await installBroken();
    assert.match(JSON.stringify(await outcomeOfUpdate(guest)), /"rolled-back".*Version 9.0.0/);
    await guest.when(
      'the alert to be on air again',
      (status) => isOnAir(status) && status.active.items.some(({ name }) => /Flood/.test(name)),
    );
    assert.ok((await stored(guest)).includes(id));
    assert.equal(await guest.shell(PACKAGE_STATE), before);
    ok('an update that does not start is rolled back, and the station is on air again with its data');
    await update(guest, '1.0.0')();
    assert.equal((await outcomeOfUpdate(guest)).state, 'installed');
    assert.ok((await stored(guest)).includes(id));
    ok('a good update is installed');
  },

  async 'power-cuts'(guest, ok) {
    const count = Number(process.env.CUTS ?? 20);
    const install = update(guest, '1.0.1');
    const taken = await stored(guest);
    let saved = (await guest.api('GET /config')).rds?.ptyn;
    for (let cut = 0; cut < count; cut++) {
      const during = cut >= count - 3 ? 'an update' : cut % 2 ? 'saves' : 'alerts';
      let [isCut, saving] = [false, saved];
      const work = async () => {
        if (during === 'an update') return install();
        for (let i = 0; !isCut; i++) {
          if (during === 'alerts') taken.push(await warn(guest, { code: 'FLW' }));
          else
            await guest
              .configure((config) => (config.rds = { ptyn: (saving = `${cut}-${i}`) }))
              .then(() => (saved = saving));
        }
      };
      const working = work().catch((error) => assert.ok(isCut, error));
      if (during === 'an update') await working;
      await sleep(1000 * (during === 'an update' ? 300 : 20) * Math.random() + 5000);
      isCut = true;
      await guest.cutPower();
      await guest.powerOn();
      await working;
      if (during === 'an update') {
        assert.notEqual((await outcomeOfUpdate(guest)).state, 'failed');
        assert.match(await guest.shell(PACKAGE_STATE), /install ok installed/);
      }
      const { faults } = await guest.when('the air', isOnAir);
      const [now, config] = [await stored(guest), await guest.api('GET /config')];
      assert.deepEqual(
        [taken.filter((id) => !now.includes(id)), faults.filter(({ id }) => /^(store|configuration)/.test(id))],
        [[], []],
      );
      assert.ok([saved, saving].includes(config.rds?.ptyn), 'the last settings that were saved');
      saved = config.rds?.ptyn;
      ok(`power cut ${cut + 1} of ${count}, during ${during}: on air again, with nothing lost`);
    }
    await guest.shell('runuser -u capstan -- capstan verify-log');
    ok('the log’s chain is whole');
  },

  async upgrade(guest, ok) {
    await guest.shell(
      'dpkg --purge capstan; rm -rf /var/lib/capstan; cat >/var/tmp/it.deb; dpkg -i /var/tmp/it.deb',
      join(guest.work, 'released.deb'),
    );
    await until('the released version', () => guest.api('GET /session'));
    const code = await until('its code', () =>
      guest.shell('journalctl -u capstan | sed -n "s/.*first account is //p" | tail -1'),
    );
    await guest.api('POST /first-account', { ...ACCOUNT, code });
    await guest.api('PUT /config', STATION);
    const id = await warn(guest, { expires: Date.now() });
    const before = await guest.when('its alert', ({ onAir }) => onAir);
    await guest.shell('cat >/var/tmp/it.deb; dpkg -i /var/tmp/it.deb', join(guest.work, 'capstan.deb'));
    const after = await guest.when(
      'the alert again',
      ({ station, onAir }) => station.version !== before.station.version && onAir,
    );
    assert.deepEqual(
      [after.station.name, after.onAir.messageId, (await stored(guest)).includes(id)],
      ['WWNO', before.onAir.messageId, true],
    );
    assert.ok((await guest.api('GET /machine')).available);
    ok(
      `version ${before.station.version} is upgraded with its account, settings and alert, which keeps its message ID`,
    );
  },
};
