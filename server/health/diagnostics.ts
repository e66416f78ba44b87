/** The troubleshooting list of the NPR report's section 7.3, asked of the running station in the order that data flows. */
import { findDoubts } from '../config/consistency.js';
import { describeProblem } from '../config/load.js';
import type { Config } from '../config/schema.js';
import type { Check, Status } from '../contracts/status.js';
import { describeCodes } from '../core/places.js';

const RESULTS = { green: 'pass', yellow: 'warn', red: 'fail', off: 'skip' } as const;

export function diagnose(status: Status, config: Config, sameCodes: readonly string[]): Check[] {
  const { receiver, air, last } = status;
  const { measurement } = receiver;
  const faultOf = (...ids: string[]) => status.faults.find(({ id }) => ids.includes(id));
  const check = (title: string, ids: string[], result: Check['result'], detail: string, advice?: string): Check => {
    const fault = faultOf(...ids);
    return fault
      ? { title, result: fault.severity === 'fault' ? 'fail' : 'warn', detail: fault.summary, advice: fault.advice }
      : { title, result, detail, advice };
  };
  const heard = (title: string, ids: string[], good: unknown, yes: string, no: string) =>
    measurement
      ? check(title, ids, good ? 'pass' : 'fail', good ? yes : no)
      : check(title, [], 'skip', 'Nothing is listening');

  const sends = !status.station.receiverOnly;
  const feeds = [...status.sources, ...status.monitors];
  const [ofCounties, others] = [true, false].map((wanted) =>
    findDoubts(config)
      .filter(({ key }) => key.startsWith('coverage') === wanted)
      .map(describeProblem)
      .join(' '),
  );
  const injection = measurement?.injectionPercent;
  const listed = new Set([
    'clock',
    'store',
    'no-tuner',
    'overload',
    'no-carrier',
    'no-rds',
    'wrong-pi',
    'no-beacon',
    'injection',
    'not-heard',
    'configuration',
    'no-rds-output',
  ]);
  return [
    ...(feeds.length === 0 && sends
      ? [check('Is there a source of alerts?', [], 'fail', 'No source of alerts is configured', 'Add one in Settings.')]
      : []),
    ...feeds.map(({ name, light, detail, ...feed }) =>
      check(
        `Does data arrive from ${name}?`,
        [`source:${name}`, `monitor:${name}`],
        RESULTS[light],
        detail,
        light === 'green' || !('type' in feed && feed.type.startsWith('prss'))
          ? undefined
          : 'A satellite heartbeat comes about once a minute. If none does, check the receiver’s authorization, then the firewall between the sites.',
      ),
    ),
    status.station.replaying
      ? check('Is the clock right?', ['clock'], 'warn', 'It was set by --now, for old alerts', 'Start without --now.')
      : check('Is the clock right?', ['clock'], 'pass', 'It is set'),
    check(
      'Are the right counties set?',
      ['configuration'],
      ofCounties ? 'warn' : 'pass',
      ofCounties || describeCodes(sameCodes, 8),
    ),
    ...(others ? [check('Are the other settings right?', [], 'warn', others)] : []),
    check('Are decisions being stored?', ['store'], 'pass', 'The database takes writes'),
    sends
      ? check(
          'Is the encoder sending?',
          ['worker:encoder'],
          air?.flowing ? 'pass' : 'fail',
          air?.flowing ? `${air.groupsSent} groups sent` : 'No groups are going out',
        )
      : check('Is the encoder sending?', [], 'skip', 'This Capstan only receives'),
    ...(status.station.bench || status.station.audioOnly
      ? [
          check(
            'Does an output reach the transmitter?',
            ['no-rds-output'],
            'warn',
            status.station.bench ? 'No: this is the bench' : 'No, so no text can air',
            'Choose a DAC or an external encoder in Settings.',
          ),
        ]
      : []),
    ...(air?.outputs ?? []).map(({ name, light, detail }) =>
      check(`Does the output work (${name})?`, [`output:${name}`], RESULTS[light], detail),
    ),
    check(
      'Is the receiver working?',
      ['no-tuner', 'overload'],
      measurement && !status.station.simulated ? 'pass' : 'warn',
      status.station.simulated
        ? 'It is simulated, so what follows says nothing of the air'
        : measurement
          ? `Signal at ${measurement.signalDb} dBFS`
          : 'There is none, so nothing below can be checked',
    ),
    heard('Is there a carrier?', ['no-carrier'], measurement?.carrier, 'Yes', 'No carrier is heard'),
    heard(
      'Is RDS on air?',
      ['no-rds', 'wrong-pi'],
      receiver.station.pi,
      `PI ${receiver.station.pi}, ${measurement?.blockErrorPercent}% block errors`,
      'No RDS is heard',
    ),
    heard('Is the alerting beacon on air?', ['no-beacon'], receiver.beacon, 'Yes', 'The alerting beacon is not heard'),
    injection === undefined
      ? check('Is the injection right?', [], 'skip', 'It cannot be measured')
      : check(
          'Is the injection right?',
          ['injection'],
          Math.abs(injection - config.receiver.injectionPercent) <= config.receiver.injectionTolerance
            ? 'pass'
            : 'warn',
          `${injection.toFixed(1)}%, for a target of ${config.receiver.injectionPercent}%`,
        ),
    check(
      'Was the last alert heard?',
      ['not-heard'],
      last?.proof === 'verified' && (status.station.bench || !last.bench) ? 'pass' : last ? 'warn' : 'skip',
      last
        ? `The ${last.name} is ${last.proof === 'verified' ? `verified ${last.bench ? 'on the bench' : 'off air'}` : 'not verified'}`
        : 'None has aired yet',
      last?.proof === 'verified' ? undefined : 'Send a test message from the Send page.',
    ),
    ...status.faults
      .filter(({ id }) => !listed.has(id) && !/^(source|monitor|output):|^worker:encoder/.test(id))
      .map(({ id }) => check('Another fault', [id], 'fail', '')),
  ];
}
