import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { checkBoot } from '#server/system/boot-checks.js';
import { readBootFiles } from '#server/system/boot-folder.js';
import { capstan, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

const CONFIG =
  'dtparam=audio=on\ndtparam=spi=on\ndtoverlay=vc4-kms-v3d\ndtoverlay=iqaudio-dac\n[cm5]\ndtoverlay=dwc2,dr_mode=host\n';
const CMDLINE = 'console=serial0,115200 console=tty1 root=PARTUUID=1 rootwait\n';

function card(config = CONFIG) {
  const folder = tempFolder();
  write(folder, 'config.txt', config);
  write(folder, 'cmdline.txt', CMDLINE);
  return {
    folder,
    setUp: (...flags) => capstan(['setup-pi', '--boot', folder, ...flags]),
    files: () => readBootFiles(folder),
  };
}

t.test('it shows what it would change, changes it once, and takes it back', async (t) => {
  const { folder, setUp, files } = card();
  t.match(setUp(), {
    status: 0,
    stdout: /- dtparam=spi=on[^]*\+ dtoverlay=hifiberry-dac[^]*- console=serial0/,
    stderr: /Add --yes/,
  });
  t.same([files(), readdirSync(folder).length], [{ config: CONFIG, cmdline: CMDLINE }, 2]);

  t.equal(setUp('--yes').status, 0);
  const done = files();
  t.match(done.config, /#capstan: dtoverlay=iqaudio-dac[^]*\[all\]\n#.*\ndtoverlay=\ndtparam=audio=off/);
  t.match(done.config, /\[pi5\]\ndtparam=uart0=on\n#.*\nkernel=kernel8.img\n\[all\]/);
  t.match(done.config, 'gpio=5,6,7,8,13,16=ip,pu\ngpio=9,10,11,12,22,23,24,25,27=op,dl\n');
  t.ok(
    done.config.split('\n').every(({ length }) => length <= 80),
    'the firmware cuts longer lines',
  );
  t.equal(done.cmdline, 'console=tty1 root=PARTUUID=1 rootwait\n');
  t.match(setUp('--yes').stderr, /nothing to change/);

  write(folder, 'config.txt', `${done.config}arm_boost=1\n`);
  setUp('--undo', '--yes');
  t.same(files(), { config: `${CONFIG}arm_boost=1\n`, cmdline: CMDLINE }, 'and keeps what was added since');
  t.equal(readFileSync(join(folder, 'config.txt.before-capstan'), 'utf8'), CONFIG);
});

t.test('files from Windows, or with no last line end, come back byte for byte', async (t) => {
  for (const config of [`\ufeff${CONFIG.replaceAll('\n', '\r\n')}# é\r\n`, CONFIG.trim(), '']) {
    const { folder, setUp, files } = card(config);
    setUp('--yes');
    t.match(files().config, /^# BEGIN Capstan/m);
    setUp('--undo', '--yes');
    t.equal(readFileSync(join(folder, 'config.txt'), 'utf8'), config);
  }
});

t.test('a line added after the block stays a line of its own, and SPI is off however it was switched on', async (t) => {
  const config = 'dtparam=i2c_arm=on,spi=on\ndtparam=spi=on # display';
  const { folder, setUp, files } = card(config);
  setUp('--yes');
  t.match(files().config, /\ndtoverlay=\n(dtparam=.*\n)*dtparam=spi=off\n/);
  write(folder, 'config.txt', `${files().config}dtoverlay=w1-gpio\n`);
  setUp('--undo', '--yes');
  t.equal(files().config, `${config}\ndtoverlay=w1-gpio\n`);
});

t.test('it follows the board and the station’s own pins, and refuses what would not boot', async (t) => {
  const { folder, setUp, files } = card();
  t.match(setUp('--dac', 'allo-boss', '--yes').stderr, /hw:CARD=BossDAC[^]*takes GPIO6/);
  t.match(files().config, /dtoverlay=allo-boss[^]*gpio=5,7,8,/);
  write(folder, 'kernel_2712.img', '');
  const config = write(tempFolder(), 'station.json', {
    panel: { gpio: { relaysActiveLow: true, buttons: { down: 4 } } },
  });
  t.match(setUp('--config', config, '--yes').stderr, /Allo Boss[^]*kernel8.img is missing/);
  t.match(files().config, /gpio=4,5,7,8=ip,pu\n.*\ngpio=9,10,11,12=op,dh/);
  t.notMatch(files().config, 'kernel=');
  t.match(setUp('--dac', 'other'), { status: 2, stderr: /pcm5102a/ });
  t.match(capstan(['setup-pi', '--boot', tempFolder(), '--yes']), { status: 1, stderr: /has no config.txt/ });
  t.match(card('The file you are looking for has moved to /boot/firmware/config.txt').setUp('--yes'), { status: 1 });
});

t.test('the doctor finds each thing that a stock card lacks, and none once it is set up', async (t) => {
  const config = parseConfig({ ...WWNO, outputs: [{ type: 'dac' }], panel: { gpio: {}, oled: {} } });
  const { setUp, files } = card('dtparam=audio=on\n[pi4]\ndtparam=i2c_arm=on\n');
  const wrong = (pageBytes, model = 'Raspberry Pi 5 Model B') =>
    checkBoot(files(), config, ['/dev/serial0'], { model, pageBytes }).flatMap(({ title, isRight }) =>
      isRight ? [] : title,
    );
  t.same(wrong(16_384), ['DAC overlay', 'Kernel', 'I2C setting', 'UART', 'Serial console', 'Pin defaults']);
  setUp('--yes');
  t.same([wrong(4096), wrong(4096, 'Raspberry Pi 4 Model B')], [[], []]);
  setUp('--dac', 'pimoroni', '--yes');
  t.same(wrong(4096), ['Pin defaults', 'Shared pins']);
});
