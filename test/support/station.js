/** A whole station on a virtual clock. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { VirtualStation } from '#server/app/render/virtual-station.js';
import { parseConfig } from '#server/config/load.js';
import { transmissionsOf } from '#server/core/alert/bulletin.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { GROUP_MS, groupName } from '#server/protocol/rds/group.js';
import { writeElement } from '#server/protocol/uecp/element.js';
import { encodeFrame } from '#server/protocol/uecp/frame.js';
import { joinMessage } from '#server/protocol/uecp/message.js';
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { T0 } from './alerts.js';

export const WWNO = {
  station: { callSign: 'WWNO', frequencyMhz: 89.9, timeZone: 'America/Chicago' },
  coverage: { sameCodes: ['022071', '022051'] },
};

export const RAE_SEQUENCE =
  '8A 0A 3A 9A 8A 2A 13A 9A 8A 0A 2A 9A 8A 0A 3A 9A 8A 2A 11A 9A 8A 0A 3A 9A 8A 0A 2A 9A'.split(' ');

let scratch;

/** All of a test file's folders go when its process ends. */
export function tempFolder() {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'capstan-test-'));
    process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, 'case-'));
}

export class TestStation extends VirtualStation {
  /** Every group so far, and what a receiver that is given them exactly has made of them. */
  groups = [];
  findings = [];
  #decoder = new RecordingDecoder((finding) => this.findings.push(finding));

  constructor(settings = {}, { startMs = T0, directory, ...options } = {}) {
    const log = [];
    super(parseConfig({ ...WWNO, receiver: { tuner: { type: 'none' } }, ...settings }, directory), startMs, {
      ...options,
      onLog: (entry) => log.push(entry),
    });
    this.log = log;
  }

  /** Decides a document at once, and gives the record of each alert in it. */
  sendAll(document, origin = {}) {
    const records = [];
    const collect = ({ record }) => records.push(record);
    this.station.on('decided', collect);
    void this.station.intake.deliver(readDocument(Buffer.from(document)), {
      name: 'test',
      signatures: 'reject-invalid',
      ...origin,
    });
    this.station.intake.drain();
    this.station.off('decided', collect);
    return records;
  }

  send(document, origin) {
    const [record] = this.sendAll(document, origin);
    return { ...record, ...record.decision };
  }

  /** Gives the groups of these seconds. */
  run(seconds, each = () => undefined) {
    const from = this.groups.length;
    for (const endMs = this.elapsedMs + seconds * 1000; this.elapsedMs < endMs;) {
      const group = this.next();
      this.groups.push(group);
      this.#decoder.push(group, this.elapsedMs);
      each(group);
    }
    return this.groups.slice(from);
  }

  /** Runs until `done` holds, and gives the seconds that it took. */
  until(done, limitSeconds = 900) {
    const startMs = this.elapsedMs;
    while (!done()) {
      if (this.elapsedMs - startMs > limitSeconds * 1000) throw new Error(`not within ${limitSeconds} s: ${done}`);
      this.run(GROUP_MS / 2000);
    }
    return (this.elapsedMs - startMs) / 1000;
  }

  get alerts() {
    return this.findings.filter(({ type }) => type === 'alert');
  }

  /** Gives the alerts, with the one that is under way as far as it has come. */
  flush() {
    this.#decoder.flush();
    return this.alerts;
  }

  get radio() {
    return this.findings.findLast(({ type }) => type === 'station') ?? {};
  }

  /** The open bulletins, each with its newest audience's full text as `message`, and its count of `transmissions`. */
  get bulletins() {
    return this.station.manager.bulletins.open.map((bulletin) => {
      const { messageId, editions } = bulletin.audiences.at(-1) ?? {};
      const message = editions && {
        messageId,
        alarm: editions.full.alarm,
        ...editions.full.control,
        ...editions.full.content,
      };
      return { ...bulletin, message, transmissions: transmissionsOf(bulletin) };
    });
  }

  get faults() {
    return this.station.faults.active.map(({ id }) => id);
  }
}

/** By county: how often a receiver there woke its owner, which it does for each alarm with an ID that is new to it. */
export function wakings({ alerts }) {
  const ids = {};
  for (const { alarm, messageId, sameCodes } of alerts)
    for (const code of alarm ? sameCodes : []) (ids[code] ??= new Set()).add(messageId);
  return Object.fromEntries(Object.entries(ids).map(([code, { size }]) => [code, size]));
}

export const typeOf = (group) => groupName(group[1] >> 11);

/** The alerting ODA's groups, taken apart by the bit positions in the report, not by the code under test. */
export function odaOf(groups) {
  return groups.flatMap((group, slot) => {
    if (typeOf(group) !== '9A') return [];
    const [, b, c, d] = group;
    const control = (b & 31) === 0 ? { alarm: c >> 15, type: (c >> 12) & 7, id: c & 0xfff, digest: d } : {};
    return { slot, address: b & 31, word: c * 0x10000 + d, ...control };
  });
}

/** The fewest of the slots in any `span` consecutive ones between `from` and `to`. */
export function leastInWindow(slots, span, from, to) {
  let least = Infinity;
  for (let start = from, first = 0, end = 0; start + span <= to; start++) {
    while (slots[first] < start) first++;
    while (slots[end] < start + span) end++;
    least = Math.min(least, end - first);
  }
  return least;
}

export const slotsOf = (groups, wanted) => groups.flatMap((group, slot) => (wanted(group) ? slot : []));
export const isBeacon = (group) => typeOf(group) === '3A' && group[3] === 0xe911;
export const bytes = (hex) => Buffer.from(hex.replace(/\s/g, ''), 'hex');
export const frame = (elements, address = {}) =>
  encodeFrame({
    site: 0,
    encoder: 0,
    sequence: 0,
    ...address,
    message: joinMessage([elements].flat().map((element) => writeElement(element))),
  });
export const radioText = (text) => ({ name: 'radioText', codes: [...Buffer.from(text)], append: false, times: 0 });
