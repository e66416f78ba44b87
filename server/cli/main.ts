#!/usr/bin/env node
/** The `capstan` command. Each command's code is loaded only when it runs, so that the filters among them start at once. */
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { VERSION } from '../core/version.js';
import { LEGACY_FORMATS } from '../protocol/alert2/legacy.js';
import { DAC_BOARDS } from '../system/dac-boards.js';
import { fail } from './failure.js';

const program = new Command('capstan')
  .description('Emergency alerts from satellite and internet feeds, on air as RDS and verified off air.')
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError('Try --help.')
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'capstan:')) })
  .addHelpText(
    'after',
    '\nExample:\n  capstan serve\n\nExit status: 0 done, 1 an input could not be read, 2 a wrong call or configuration.',
  );

/** `file` holds the command's `run`, or after a # the name of another function. */
function command(parent: Command, usage: string, description: string, example: string, file: string): Command {
  return parent
    .command(usage)
    .description(description)
    .addHelpText('after', `\nExample:\n  capstan ${example}`)
    .action(async (...parameters: unknown[]) => {
      const [name, entry = 'run'] = file.split('#');
      const module = (await import(`./${name}.js`)) as Record<string, (...given: unknown[]) => Promise<void> | void>;
      await module[entry]!(...parameters.slice(0, -1));
    });
}

function positive(text: string): number {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}

function signed(text: string): number {
  if (!text.trim() || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

const config = () =>
  new Option('--config <file>', 'the configuration. Without one: a bench station that covers everywhere');
const data = () =>
  new Option('--data <folder>', 'where records, accounts and audio are kept').default('data').env('CAPSTAN_DATA');
const now = (what: string) => new Option('--now <time>', `${what}: ISO 8601, or "sent" for the alert's own time`);
const rate = (what: string) => new Option('--rate <hz>', what).argParser((text) => Math.round(positive(text)));

command(program, 'serve', 'Run the appliance', 'serve --config station.json --data /var/lib/capstan', 'serve')
  .option(
    '--config <file>',
    'the configuration. Without one: that which the dashboard saved in the data folder, or else a bench station',
  )
  .addOption(data())
  .option('--port <port>', 'the dashboard’s port, in place of the configuration’s')
  .option('--now <time>', 'start the station’s clock at this time (ISO 8601), for trying old alerts');

command(
  program,
  'check <files...>',
  'Say what the station would do with each alert, and why',
  'check alert.xml --config station.json --now sent',
  'check',
)
  .addOption(config())
  .addOption(now('the time at which to judge'))
  .option('--json', 'print one line of JSON for each alert');

command(
  program,
  'render [files...]',
  'Run the station on a virtual clock. FILE@SECONDS arrives at that second',
  'render watch.xml warning.xml@30 --now sent --groups air.spy --mpx air.wav',
  'render',
)
  .addOption(config())
  .addOption(now('when the clock starts'))
  .option('--seconds <n>', 'how long to run. Without it: until every alert has been sent once in full', positive)
  .option(
    '--groups <file>',
    'write the groups in RDS Spy format. With no output or report named, they go to standard output',
  )
  .option('--mpx <file>', 'write the subcarrier as a 192 kHz WAV file')
  .option('--eas <file>', 'write the EAS activations as a WAV file. It holds real tones: keep it off the air')
  .option('--report', 'print when each event was sent, and when the reference receivers had it')
  .option('--json', 'print the report as one line of JSON for each event');

command(
  program,
  'modulate <groups>',
  'Turn groups into the 57 kHz subcarrier',
  'modulate air.spy --out air.wav',
  'modulate',
)
  .requiredOption('--out <file>', 'the WAV file to write')
  .addOption(rate('the sample rate').default(192_000));

const decode = program
  .command('decode')
  .description('Decode a recording or a capture')
  .addHelpText('after', '\nExample:\n  capstan decode rds air.wav');
command(
  decode,
  'rds <file>',
  'Demodulate a multiplex or IQ, or read a log of groups',
  'decode rds air.wav --output hex',
  'decode-rds',
)
  .addOption(
    new Option('--input <format>', 'without it, told from the file').choices([
      'wav',
      's16',
      'cu8',
      'cs16',
      'cf32',
      'hex',
    ]),
  )
  .addOption(rate('the sample rate of s16 (192000 without it) or of raw IQ (1140000, or as gqrx named it)'))
  .option('--offset <hz>', 'how far the station lies above the center of IQ, or with a minus, below', signed)
  .addOption(new Option('--output <format>', 'groups, or what they say').choices(['hex', 'json']).default('json'));
command(
  decode,
  'same <file>',
  'Print each SAME header and end marker in a WAV, MP3, Ogg, FLAC or raw file',
  'decode same weekly-test.wav',
  'decode-same',
).addOption(rate('the sample rate of a raw 16-bit file'));
command(decode, 'uecp <file>', 'Explain UECP frames, one line of JSON each', 'decode uecp capture.bin', 'decode-uecp');
command(
  decode,
  'alert2 <file>',
  'Print each reading from a flood gauge decoder, one line of JSON each',
  'decode alert2 decoder.log',
  'decode-alert2',
)
  .addOption(
    new Option('--format <format>', 'ALERT2, in ASCII or binary, or a legacy format')
      .choices(['alert2', ...LEGACY_FORMATS])
      .default('alert2'),
  )
  .option('--frames', 'print the frames in place of their readings');

const alert2 = program
  .command('alert2')
  .description('Talk to an ALERT2 encoder and modulator')
  .addHelpText('after', '\nExample:\n  capstan alert2 get all --to /dev/ttyUSB0');
const toEncoder = (usage: string, description: string, example: string) =>
  command(alert2, usage, description, `alert2 ${example} --to /dev/ttyUSB0`, `alert2#${usage.split(' ')[0]}`)
    .requiredOption('--to <port>', 'a serial port, or tcp://HOST:PORT')
    .option('--baud <n>', 'the serial port’s speed', positive, 9600)
    .option('--checksum', 'the encoder has checksums switched on')
    .option('--acknowledge', 'it has ACK and NAK switched on')
    .option('--tries <n>', 'how often to send a string that is not answered', (text) => Math.ceil(positive(text)), 3);
toEncoder('get <names...>', 'Print parameters as JSON', 'get source-address slot-ms');
toEncoder(
  'set <assignments...>',
  'Set parameters, and save, recall or reset them',
  'set source-address=4403 slot-ms=1000 save',
);
toEncoder('send <hex...>', 'Send a PDU', 'send 7001041212 0324').addOption(
  new Option('--as <kind>', 'what it is. "mant" forwards a whole MANT PDU')
    .choices(['self-report', 'concentration', 'control', 'mant'])
    .default('self-report'),
);
command(
  alert2,
  'parameters',
  'List the parameters, with their types and ranges',
  'alert2 parameters',
  'alert2#parameters',
);

command(
  program,
  'send <file>',
  'Send an alert as the satellite receiver would',
  'send alert.xml --to udp://127.0.0.1:23002',
  'send',
)
  .requiredOption('--to <url>', 'udp://HOST:PORT')
  .option('--interface <name>', 'the network interface, for a multicast address');

command(
  program,
  'reset-password <user>',
  'Give a dashboard user a new password, and print it',
  'reset-password engineer --data /var/lib/capstan',
  'reset-password',
).addOption(data());

command(
  program,
  'verify-log',
  'Check the stored records against their chain of hashes. Exits 1, naming the first entry, if any was altered',
  'verify-log --data /var/lib/capstan',
  'verify-log',
)
  .addOption(data())
  .option('--head <head>', 'the chain’s head as a signed sheet prints it, which the chain must pass through')
  .option('--json', 'print the result as JSON');

command(
  program,
  'headend',
  'Run a network’s center: the relay, the ALERT FM comm server and the fleet page',
  'headend --config headend.json --data /var/lib/capstan',
  'headend',
)
  .requiredOption('--config <file>', 'the head-end’s configuration')
  .option('--now <time>', 'start its clock at this time (ISO 8601), for trying old alerts')
  .addOption(data())
  .option('--port <port>', 'the dashboard’s port, in place of the configuration’s');

command(
  program,
  'page <targets...>',
  'Write the UECP frames of an ALERT FM page. A target is ADDRESS.SERVICE@AREA, and SERVICE is alert or urgent',
  'page 49400.urgent@pr.us --text "Boil water" --areas areas.txt --out page.bin',
  'page',
)
  .requiredOption('--text <text>', 'up to 240 characters')
  .requiredOption('--areas <file>', 'rows of: name, multicast, site.encoder, "description"')
  .requiredOption('--out <file>', 'where the frames go')
  .option('--shape <points>', 'for the address "shape": a circle "29.95,-90.07 10", or three or more such points')
  .option('--test', 'mark it as a test')
  .option(
    '--sequence <n>',
    'its first sequence number. Use a new one each time: a receiver treats a recent number as a repeat',
    (text) => Math.round(positive(text)),
    1,
  );

command(
  program,
  'doctor',
  'Check each device, permission and helper program that the configuration needs, and the clock',
  'doctor --data /var/lib/capstan',
  'doctor',
)
  .addOption(config())
  .addOption(data());

command(
  program,
  'release-relays',
  'Release the relays of a station that has stopped or crashed',
  'release-relays --data /var/lib/capstan',
  'release-relays',
).addOption(data());

command(
  program,
  'setup-pi',
  'Set up a Raspberry Pi’s boot files for the DAC, the panel and the UART. Without --yes, only show the changes',
  'setup-pi --dac hifiberry-dacplus --yes',
  'setup-pi',
)
  .addOption(
    new Option('--dac <board>', 'the DAC board. Without it: the one chosen last time, or pcm5102a').choices(
      Object.keys(DAC_BOARDS),
    ),
  )
  .option('--boot <folder>', 'the boot partition, if it is not /boot/firmware. Nothing outside it is changed')
  .option(
    '--config <file>',
    'the configuration whose pins get their defaults. Without it: this station’s, or the usual pins',
  )
  .addOption(data())
  .option('--undo', 'take Capstan’s settings out again')
  .option('--yes', 'make the changes');

command(
  program,
  'helper [operation]',
  'Answer one request as the privileged helper. The system starts this by itself',
  'helper report',
  'helper',
).option('--root <folder>', 'keep its files under this folder, for a trial');

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => (error.code === 'EPIPE' ? process.exit() : fail(error)));

await program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else fail(error);
});
