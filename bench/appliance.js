/** The whole appliance in real time, with a DAC and an IQ loopback: its processor time and memory, minute by minute. */
import { readFileSync } from 'node:fs';
import { cap, words } from '../test/support/alerts.js';
import { exciter } from '../test/support/exciter.js';
import { freePort, sendUdp, serve, sleep } from '../test/support/processes.js';
import { withScope } from '../test/support/scope.js';
import { tempFolder, WWNO } from '../test/support/station.js';

function usageOf(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const megabytes = (Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6;
  return { cpuSeconds: (Number(fields[11]) + Number(fields[12])) / 100, megabytes, atMs: performance.now() };
}

async function start(scope, conditions) {
  const folder = tempFolder();
  const air = await exciter(scope, folder, conditions);
  const port = await freePort();
  const config = {
    ...WWNO,
    sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
    outputs: air.outputs,
    receiver: { tuner: air.tuner },
  };
  const station = await serve(scope, config, { folder });
  await sleep(30_000);
  return { station, port };
}

/** An echo of 0.7 at 20 µs keeps the equalizer at work. */
async function withEcho(row, scope) {
  const { station, port } = await start(scope, { echo: { gain: 0.7, samples: 23 } });
  const first = usageOf(station.child.pid);
  await sendUdp(port, cap({ sent: Date.now(), description: words(400) }));
  await sleep(90_000);
  const percent = percentOf([first, usageOf(station.child.pid)]);
  if (!(await station.status()).receiver.measurement?.equalizing) throw new Error('the equalizer was not at work');
  row('Whole appliance with the equalizer at work, share of one core', percent, '%', { most: 8 });
  const [alert] = await station.api('GET /alerts');
  row('  and its alert', alert.proof, '');
}

export async function run({ row, scope, minutes = 3 }) {
  await withScope((scope) => withEcho(row, scope));

  const { station, port } = await start(scope);
  const samples = [usageOf(station.child.pid)];
  for (let minute = 0; minute < minutes; minute++) {
    const sent = Date.now();
    await sendUdp(
      port,
      minute % 5 === 0 ? cap({ sent, expires: sent + 280_000, description: words(400 + minute) }) : '<inso></inso>',
    );
    await sleep(60_000);
    samples.push(usageOf(station.child.pid));
    process.stderr.write(
      `minute ${minute + 1}: ${samples.at(-1).megabytes.toFixed(0)} MB, ${percentOf(samples.slice(-2)).toFixed(1)}%\n`,
    );
  }

  const { air: status } = await station.status();
  const alerts = await station.api('GET /alerts?limit=500');
  const part = Math.ceil(minutes / 6);
  const [first, last] = [samples.slice(0, part + 1), samples.slice(-part - 1)];
  const peak = (some) => Math.max(...some.map(({ megabytes }) => megabytes));
  row(`Whole appliance over ${minutes} minutes, share of one core`, percentOf(samples), '%', { most: 5 });
  row(`  in the first and the last ${part}`, `${percentOf(first).toFixed(1)}, ${percentOf(last).toFixed(1)}`, '%');
  row('Resident memory at most', peak(samples), 'MB', { most: 200 });
  row(`  in the first and the last ${part}`, `${peak(first).toFixed(0)}, ${peak(last).toFixed(0)}`, 'MB');
  row('Alerts verified', `${alerts.filter(({ proof }) => proof === 'verified').length} of ${alerts.length}`, '');
  row('Longest that the next group was late', status.worstDelayMs, 'ms');
  row('DAC underruns', status.outputs[0].underruns, '', { most: 0 });
}

function percentOf(samples) {
  const [first, last] = [samples[0], samples.at(-1)];
  return (1e5 * (last.cpuSeconds - first.cpuSeconds)) / (last.atMs - first.atMs);
}
