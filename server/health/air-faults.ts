import type { AirStatus } from '../contracts/air.js';
import type { FaultDetails, Report } from '../core/report.js';
import { hex } from '../protocol/bit-layout.js';

const ADVICE: Record<string, string> = {
  DAC: 'Alerts wait until it is back. Check the DAC and its overlay with "capstan doctor".',
  'External encoder':
    'Check its power and cable, its UECP port, and that its group sequence has 3A and the alert group.',
};
/** One underrun is a click that receivers ride out. This many in ten minutes is a pattern. */
const UNDERRUNS = { count: 3, withinSeconds: 600 };

/** Turns what the air thread says of itself into faults. */
export class AirFaults {
  #raised = new Set<string>();
  #underruns: number[] = [];
  #freeSeconds = 0;

  constructor(private readonly faults: Report['faults']) {}

  /** Call it every second. */
  review(status: AirStatus | undefined): void {
    if (!status) return;
    const found = new Map<string, FaultDetails>();
    for (const { name, light, detail } of status.outputs) {
      if (light !== 'red' && !(light === 'yellow' && name === 'External encoder')) continue;
      const advice = ADVICE[name] ?? 'Check the path and the disk.';
      found.set(`output:${name}`, {
        part: 'encoder',
        severity: name in ADVICE ? 'fault' : 'warning',
        summary: `${name}: ${detail}`,
        advice,
      });
    }

    this.#underruns = [
      ...this.#underruns.slice(-UNDERRUNS.withinSeconds),
      status.outputs.reduce((sum, output) => sum + (output.underruns ?? 0), 0),
    ];
    const recent = this.#underruns.at(-1)! - this.#underruns[0]!;
    const warn = (id: string, summary: string, advice: string) =>
      found.set(id, { part: 'encoder', severity: 'warning', summary, advice });
    if (recent >= UNDERRUNS.count)
      warn(
        'underruns',
        `The DAC has run dry ${recent} times in ten minutes`,
        'Check the Pi’s power supply, temperature and load.',
      );

    this.#freeSeconds = status.pilot?.state === 'free-running' ? this.#freeSeconds + 1 : 0;
    if (this.#freeSeconds > 3)
      warn(
        'pilot',
        `The subcarrier is running free: ${status.pilot?.problem ?? 'there is no pilot on the input'}`,
        'RDS goes on. Check the cable from the stereo generator.',
      );

    const { pushedCode, systemCode } = status.paging ?? {};
    if (pushedCode !== undefined && systemCode !== undefined && pushedCode !== systemCode) {
      warn(
        'system-code',
        `The comm server’s system code is ${hex(pushedCode, 3)}, and Capstan computes ${hex(systemCode, 3)}`,
        'Check the date and gss.networkName.',
      );
    }
    for (const id of new Set([...this.#raised, ...found.keys()])) this.faults.set(id, found.get(id));
    this.#raised = new Set(found.keys());
  }
}
