/** What the settings pages offer to pick from, read from a paste, and say of a change. */
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { effectsOf } from '#server/capmgr/effects.js';
import { parseConfig } from '#server/config/load.js';
import { readPlaces } from '#server/http/place-search.js';
import { takeInventory } from '#server/system/inventory.js';
import { tempFolder, WWNO } from '../support/station.js';

t.test('the inventory lists the devices that are there, by their lasting names', async (t) => {
  const root = tempFolder();
  t.match(takeInventory(root), { soundCards: { length: 0 }, serialPorts: { length: 0 }, tuners: { length: 0 } });
  for (const [path, text] of Object.entries({
    'proc/asound/cards':
      ' 0 [sndrpihifiberry]: RPi-simple - snd_rpi_hifiberry_dac\n 1 [Device         ]: USB-Audio - USB Audio Device\n',
    'sys/class/sound/card0/id': 'sndrpihifiberry\n',
    'sys/class/sound/pcmC0D0p/dev': '',
    'sys/class/sound/card1/id': 'Device\n',
    'sys/class/sound/pcmC1D0p/dev': '',
    'sys/class/sound/pcmC1D0c/dev': '',
    'sys/class/tty/tty1/dev': '',
    'sys/class/tty/ttyS0/device/uevent': '',
    'sys/class/tty/ttyS0/type': '0\n',
    'sys/class/tty/ttyAMA0/device/uevent': '',
    'sys/class/tty/ttyUSB0/device/uevent': '',
    'sys/bus/usb/devices/1-1/idVendor': '0bda\n',
    'sys/bus/usb/devices/1-1/idProduct': '2838\n',
    'sys/bus/usb/devices/1-1/serial': '00000001\n',
    'sys/bus/usb/devices/1-2/idVendor': '0403\n',
    'sys/bus/usb/devices/1-3/idVendor': '1d50\n',
    'sys/bus/usb/devices/1-3/idProduct': '60a1\n',
    'sys/bus/usb/devices/1-3/serial': 'AIRSPY SN:644064DC2F3A1B2C\n',
  })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const lasting = '/dev/serial/by-id/usb-FTDI_FT232R_A50285BI-if00-port0';
  mkdirSync(dirname(root + lasting), { recursive: true });
  symlinkSync('../../ttyUSB0', root + lasting);

  const { soundCards, serialPorts, tuners, airspyTuners } = takeInventory(root);
  t.same(soundCards, [
    { value: 'sndrpihifiberry', label: 'snd_rpi_hifiberry_dac (sndrpihifiberry)', plays: true, records: false },
    { value: 'Device', label: 'USB Audio Device (Device)', plays: true, records: true },
  ]);
  t.same(serialPorts, [
    { value: '/dev/ttyAMA0', label: 'Built-in port (ttyAMA0)' },
    { value: lasting, label: 'FTDI FT232R A50285BI (ttyUSB0)' },
  ]);
  t.same(tuners, [{ value: '00000001', label: 'RTL-SDR, serial number 00000001' }]);
  t.same(airspyTuners, [{ value: '644064DC2F3A1B2C', label: 'Airspy, serial number 644064DC2F3A1B2C' }]);
});

t.test('a pasted list of counties is read in its usual forms, and a doubtful name is never guessed', async (t) => {
  for (const [text, codes, unread = []] of [
    ['022071, 22051 LAC087', ['022071', '022051', '022087']],
    ['Orleans\t022071\r\nJefferson\t022051', ['022071', '022051']],
    ['Jefferson, Washington and Saint Tammany Parishes, Louisiana', ['022051', '022117', '022103']],
    ['Jefferson, TX; Jefferson (AL); DeSoto MS', ['048245', '001073', '028033']],
    ['Orleans, Jefferson, Plaquemines', ['022071', '022051', '022075']],
    ['Lewis and Clark\nDona Ana', ['030049', '035013']],
    ['King, Washington', ['053033']],
    ['Jefferson', [], [/could be \d+ places/]],
    ['Baltimore, MD', [], [/could be 2 places/]],
    ['022999\nAtlantis', [], [/022999 is not/, /No county is named/]],
  ]) {
    const read = readPlaces(text);
    t.same(read.codes, codes, text);
    t.match(read.unread, { ...unread, length: unread.length });
  }
  t.same(
    readPlaces('Jefferson, Washington', ['022071']).codes,
    ['022051', '022117'],
    'the station’s own state settles it',
  );
});

t.test('a change of settings is told by what listeners would notice', async (t) => {
  const told = (before, after, inForce) =>
    effectsOf(parseConfig({ ...WWNO, ...before }), parseConfig({ ...WWNO, ...after }), inForce).map(({ text }) => text);
  t.same(told({}, { policy: { events: { TOR: 'air', EAN: 'log' } }, http: { port: 81 } }), []);
  t.match(told({}, { eas: { enabled: true, weeklyTest: {} } }, ['Tornado Warning']), [
    /EAS audio will be switched on/,
    /at once: Tornado Warning/,
    /send the weekly test/,
  ]);
  t.match(told({ sources: [{ type: 'folder', path: '.' }] }, {}), [/Every feed will be removed/]);
  t.match(told({}, { station: { callSign: 'KDAQ' } }), [/WWNO to KDAQ/, /PI code will change from A920/]);
});
