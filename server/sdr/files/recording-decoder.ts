/** Decodes a recording of the RDS, as `capstan decode rds` and the dashboard's upload do. */
import type { Finding } from '../../contracts/heard.js';
import { hex } from '../../protocol/bit-layout.js';
import type { HeardGroup } from '../../protocol/rds/group.js';
import type { Standard } from '../../protocol/rds/programme-type.js';
import { AlertReceiver } from '../receivers/alert-receiver.js';
import { CarRadio } from '../receivers/car-radio.js';
import { PageReceiver } from '../receivers/page-receiver.js';

/** Tells of the station when something about it changes, of an alert when its transmission ends, and of each page. */
export class RecordingDecoder {
  readonly #radio: CarRadio;
  readonly #alerts: AlertReceiver;
  readonly #pages: PageReceiver;
  #seconds = 0;
  #station = '{}';

  constructor(
    private readonly listener: (finding: Finding) => void,
    standard?: Standard,
    networkName?: string,
  ) {
    this.#radio = new CarRadio(standard);
    this.#alerts = new AlertReceiver(({ type, fraction, firm, ...alert }, ended) => {
      if (ended) listener({ type: 'alert', seconds: this.#seconds, messageType: type, ...alert });
    });
    this.#pages = new PageReceiver(networkName, {
      page: (page) => {
        const { locked, systemCode } = this.#pages;
        listener({
          type: 'gss',
          seconds: this.#seconds,
          ...page,
          locked,
          systemCode: systemCode && hex(systemCode.code, 3),
        });
      },
    });
  }

  push(group: HeardGroup, atMs: number, symbols?: Float32Array): void {
    this.#seconds = Math.round(atMs / 10) / 100;
    this.#radio.push(group);
    this.#alerts.push(group, atMs, symbols);
    this.#pages.push(group, atMs);
    const { clockTime, ...station } = this.#radio.station;
    const key = JSON.stringify(this.#radio.station);
    if (key === this.#station || !station.pi) return;
    this.#station = key;
    this.listener({
      type: 'station',
      seconds: this.#seconds,
      ...station,
      clockTime: clockTime && localIso(clockTime.utcMs, clockTime.offsetMinutes),
    });
  }

  flush(): void {
    this.#alerts.flush();
  }
}

function localIso(utcMs: number, offsetMinutes: number): string {
  const offset =
    (offsetMinutes < 0 ? '-' : '+') + new Date(Math.abs(offsetMinutes) * 60_000).toISOString().slice(11, 16);
  return new Date(utcMs + offsetMinutes * 60_000).toISOString().slice(0, 19) + offset;
}
