/** The RDS encoder without its outputs: commands in, one group for each slot out. It has no clock or I/O of its own. */
import type { Config } from '../config/schema.js';
import type { ElementResult, EncoderCommand, EncoderEvent, EncoderState } from '../contracts/air.js';
import type { TimeSetting } from '../core/time/station-clock.js';
import { decodeRdsText } from '../protocol/rds/charset.js';
import { assembleGroup, type Group } from '../protocol/rds/group.js';
import { PTY_ALARM } from '../protocol/rds/programme-type.js';
import { GroupShares } from '../protocol/rds/shares.js';
import { RemoteControl } from './remote-control.js';
import { Scheduler } from './scheduler/scheduler.js';
import { Services } from './services/services.js';

export class Encoder {
  readonly services: Services;
  readonly #scheduler: Scheduler;
  readonly #shares = new GroupShares();
  readonly #listener: (event: EncoderEvent) => void;
  /** Events wait until the step that caused them is over, because a listener may answer with a command at once. */
  #events: EncoderEvent[] = [];
  #utcMs = 0;

  constructor(
    config: Config,
    public time: TimeSetting,
    listener: (event: EncoderEvent) => void,
  ) {
    this.#listener = listener;
    this.services = new Services(config, (event) => this.#events.push(event));
    this.#scheduler = new Scheduler(this.services);
  }

  /** `systemMs` is the time on the machine's own clock, as it is for `next`. */
  apply(command: EncoderCommand, systemMs: number): ElementResult | undefined {
    const { services } = this;
    let result: ElementResult | undefined;
    if (command.type === 'transmit') services.alert.transmit(command.transmission);
    else if (command.type === 'headline') services.radioText.setHeadline(command.text, services.slot);
    else if (command.type === 'element')
      result = new RemoteControl(services, command.allowed, systemMs + this.time.offsetMs).apply(command.element);
    else if (command.type === 'time') this.time = command.setting;
    else if (command.type === 'configure') {
      services.configure(command.config);
      this.#scheduler.configure(command.config);
    }
    this.#tell();
    return result;
  }

  /** The group that starts on air at this time. */
  next(systemMs: number): Group {
    this.#utcMs = systemMs + this.time.offsetMs;
    const body = this.#scheduler.next(this.#utcMs, this.time);
    const { pi, tp } = this.services.programme.labels;
    const group = assembleGroup(body, pi, tp, this.#pty);
    this.#shares.add(body.type);
    this.#tell();
    return group;
  }

  get state(): EncoderState {
    const { programme, radioText, alert, pager, slot } = this.services;
    return {
      pi: programme.labels.pi,
      ps: decodeRdsText(programme.ps),
      pty: this.#pty,
      radioText: radioText.text,
      groupsSent: slot,
      shares: this.#shares.percentages,
      progress: alert.progress,
      paging: pager?.state(this.#utcMs, this.time.trusted),
    };
  }

  get #pty(): number {
    const { config, alert, programme } = this.services;
    return config.rds.alertPty && alert.isEmergency ? PTY_ALARM : programme.labels.pty;
  }

  #tell(): void {
    for (let event = this.#events.shift(); event; event = this.#events.shift()) this.#listener(event);
  }
}
