import { existsSync } from 'node:fs';
import { AirReport } from '../app/render/air-report.js';
import { EasRendering, withRenderedEas } from '../app/render/eas-rendering.js';
import { VirtualStation } from '../app/render/virtual-station.js';
import { WavWriter } from '../dsp/wav.js';
import { Modulator } from '../encoder/modulator.js';
import { readDocument } from '../protocol/cap/document.js';
import { MAX_FEED_BYTES } from '../protocol/cap/limits.js';
import { InputError } from '../protocol/input-error.js';
import { GROUP_MS } from '../protocol/rds/group.js';
import { formatSpyLine } from '../protocol/rds/spy.js';
import { ACK, ackName, START } from '../protocol/uecp/frame.js';
import { fail, note, UsageError } from './failure.js';
import { LineWriter, progress, readWhole } from './files.js';
import { FILE_LEVEL_DB } from './modulate.js';
import { configFrom, nowFrom } from './options.js';
import { reportTable } from './report-table.js';

interface Options {
  config?: string;
  now?: string;
  seconds?: number;
  groups?: string;
  mpx?: string;
  eas?: string;
  report?: boolean;
  json?: boolean;
}

interface Arrival {
  file: string;
  atMs: number;
  bytes: Buffer;
}

const MPX_RATE_HZ = 192_000;
/** After the last transmission, so that a receiver sees the station's own RadioText come back. */
const TAIL_MS = 4000;

export async function run(files: string[], options: Options): Promise<void> {
  if (files.length === 0 && !options.seconds) throw new UsageError('name a file to render, or give --seconds');
  if (options.json && !options.report) throw new UsageError('--json is for --report');
  if (options.report && options.groups === '-')
    throw new UsageError('--report and --groups cannot both use standard output');
  const config = configFrom(options.config);
  const now = nowFrom(options.now);
  const arrivals = files.flatMap(readArrival).sort((a, b) => a.atMs - b.atMs);
  if (arrivals.length < files.length) return;

  const virtual = new VirtualStation(
    options.eas ? withRenderedEas(config) : config,
    now === 'sent' ? startAtFirstAlert(arrivals) : now,
  );
  virtual.station.on('decided', ({ record: { decision, source, name } }) => {
    if (decision.why === 'unreadable') fail(new InputError(decision.reason), source);
    else note(`${source}: ${name} ${decision.air ? 'airs' : 'does not air'}: ${decision.reason}`);
  });
  virtual.station.on(
    'log',
    ({ level, text, bulletinId }) => level !== 'info' && bulletinId !== undefined && note(text),
  );
  const eas = options.eas ? new EasRendering(virtual.station, options.eas) : undefined;
  const report = options.report ? new AirReport(virtual) : undefined;
  const groups = options.groups ?? ((options.mpx ?? options.eas ?? report) ? undefined : '-');
  const lines = groups === undefined ? undefined : new LineWriter(groups);
  const mpx =
    options.mpx === undefined
      ? undefined
      : { modulator: new Modulator(MPX_RATE_HZ, FILE_LEVEL_DB), wav: new WavWriter(options.mpx, MPX_RATE_HZ) };
  const show = progress('Rendered');

  let endMs = options.seconds ? options.seconds * 1000 - GROUP_MS / 2 : TAIL_MS;
  while (virtual.elapsedMs < endMs) {
    while (arrivals[0] && arrivals[0].atMs <= virtual.elapsedMs) deliver(virtual, arrivals.shift()!);
    const group = virtual.next();
    report?.hear(group);
    if (eas?.busy) await eas.keepUp();
    lines?.write(formatSpyLine(group));
    mpx?.wav.write(mpx.modulator.modulate(group));
    if (!options.seconds && (arrivals.length > 0 || isBusy(virtual))) endMs = virtual.elapsedMs + TAIL_MS;
    else if (!options.seconds) virtual.station.plan.configure({ ...config, air: { ...config.air, repeatLimit: 0 } });
    show(`${Math.floor(virtual.elapsedMs / 1000)} s`);
  }
  show(undefined);
  lines?.flush();
  mpx?.wav.write(mpx.modulator.flush());
  mpx?.wav.close();
  if (report)
    console.log(
      options.json ? report.events.map((event) => JSON.stringify(event)).join('\n') : reportTable(report.events),
    );
  // What is waiting by now would be sent, so it is not left out for want of seconds.
  for (; eas?.busy; await eas.keepUp()) virtual.next();
  eas?.close();
  if (eas?.count === 0) note('no alert called for an EAS activation, so the EAS file is empty');
  virtual.station.close();
}

/** Whether an alert or a page has yet to be sent for the first time. */
function isBusy({ station, encoder }: VirtualStation): boolean {
  return station.plan.oda.owesFirstTransmission || encoder.services.pager?.holdsCalls === true;
}

function readArrival(argument: string): Arrival[] {
  const [, name, seconds] = (existsSync(argument) ? null : /^(.+)@(\d+(?:\.\d+)?)$/.exec(argument)) ?? [];
  const file = name ?? argument;
  try {
    return [{ file, atMs: Number(seconds ?? 0) * 1000, bytes: readWhole(file, MAX_FEED_BYTES) }];
  } catch (error) {
    fail(error, file);
    return [];
  }
}

/** A big-endian UTF-16 file starts with the same byte as a frame, and then the one that would end it. */
function isUecp(bytes: Buffer): boolean {
  return bytes[0] === START && bytes[1] !== 0xff;
}

function deliver(virtual: VirtualStation, { file, bytes }: Arrival): void {
  if (!isUecp(bytes)) return void virtual.deliver(bytes, file);
  const codes = virtual.deliverUecp(bytes);
  const refused = codes.filter((code) => code !== ACK.ok && code !== ACK.notInterpreted);
  const why =
    refused.length > 0 ? `, and refused ${refused.length}: ${[...new Set(refused.map(ackName))].join(', ')}` : '';
  note(`${file}: took ${codes.length - refused.length} UECP frames addressed to this station${why}`);
}

/** The first alert arrives at its own time of sending. */
function startAtFirstAlert(arrivals: Arrival[]): number {
  for (const { bytes, atMs } of arrivals.filter((arrival) => !isUecp(arrival.bytes))) {
    for (const found of readDocument(bytes, MAX_FEED_BYTES)) {
      const item = found.type === 'link' ? found.summary : found;
      if (item?.type === 'alert') return item.alert.sentMs - atMs;
    }
  }
  return Date.now();
}
