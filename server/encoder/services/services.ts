/** Everything that wants groups, and each one's next group. The schedulers decide only whose turn it is. */
import { reachOf, stationRadioTexts } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { EncoderEvent } from '../../contracts/air.js';
import { ALERTING_AID, beaconMessage, SYSTEM_UNITED_STATES } from '../../protocol/oda/words.js';
import { type GroupBody, groupType } from '../../protocol/rds/group.js';
import { RT_PLUS_AID, rtPlusGroup } from '../../protocol/rds/rt-plus.js';
import { type Announcement, announcementGroup } from '../../protocol/rds/station-groups.js';
import { AlertSender } from './alert-sender.js';
import { Pager } from './pager.js';
import { PassThrough } from './pass-through.js';
import { type Labels, labelsOf, Programme } from './programme.js';
import { plainText, RadioText } from './radio-text.js';

export function beaconOf({ rds }: Config): Announcement {
  const message = beaconMessage.pack({ textInOda: Number(rds.alertTextIn === 'oda'), systemId: SYSTEM_UNITED_STATES });
  return { type: groupType(rds.alertGroup), aid: ALERTING_AID, message: rds.beaconMessage ?? message };
}

export class Services {
  /** How many groups have gone out. It is the services' clock. */
  slot = 0;
  readonly alert: AlertSender;
  readonly programme: Programme;
  readonly radioText: RadioText;
  readonly passThrough = new PassThrough();
  pager: Pager | undefined;
  #announced = 0;
  #fills = 0;
  #radioTextLent = false;

  constructor(
    public config: Config,
    private readonly emit: (event: EncoderEvent) => void,
  ) {
    this.alert = new AlertSender(config, emit);
    this.programme = new Programme(config);
    this.radioText = new RadioText(stationRadioTexts(config), emit);
    this.pager = config.gss && new Pager(config.gss, emit);
  }

  /** Changes only what the new configuration changes, so that what an input has set stays. */
  configure(config: Config): void {
    const differs = (a: unknown, b: unknown) => JSON.stringify(a) !== JSON.stringify(b);
    // Whatever the station's thread says next, no group that was queued on the bench reaches a transmitter.
    if (reachOf(config) > reachOf(this.config)) {
      this.alert.forget();
      this.radioText.setHeadline(undefined, this.slot);
    }
    const [before, after] = [labelsOf(this.config), labelsOf(config)];
    for (const key of Object.keys(after) as (keyof Labels)[]) {
      if (differs(before[key], after[key])) Object.assign(this.programme.labels, { [key]: after[key] });
    }
    const texts = stationRadioTexts(config);
    if (differs(stationRadioTexts(this.config), texts))
      this.radioText.setStationTexts(texts.filter(Boolean).map(plainText), this.slot);
    this.pager = config.gss && Object.assign(this.pager ?? new Pager(config.gss, this.emit), { settings: config.gss });
    this.config = this.alert.config = this.programme.config = config;
  }

  tuning(): GroupBody {
    return this.programme.tuningGroup(this.slot, this.alert.isEmergency ? this.config.rds.alertPs : undefined);
  }

  /** Undefined while RadioText is lent to an alert's own text. */
  text(): GroupBody | undefined {
    return this.#lendRadioText() ? undefined : this.radioText.take(this.slot);
  }

  alertGroup(): GroupBody | undefined {
    this.#lendRadioText();
    return this.alert.take(this.slot);
  }

  beacon(): GroupBody {
    return announcementGroup(beaconOf(this.config));
  }

  /** The announcements other than the beacon. */
  get announcements(): Announcement[] {
    const { rtPlus, rtPlusGroup } = this.config.rds;
    const own =
      rtPlus && this.radioText.isTagged(this.slot)
        ? [{ type: groupType(rtPlusGroup), aid: RT_PLUS_AID, message: 0 }]
        : [];
    return [...own, ...this.passThrough.announcements(this.slot)];
  }

  announcement(): GroupBody | undefined {
    const { announcements } = this;
    return announcements.length > 0
      ? announcementGroup(announcements[this.#announced++ % announcements.length]!)
      : undefined;
  }

  tags(): GroupBody | undefined {
    const { rtPlus, rtPlusGroup: name } = this.config.rds;
    const tags = rtPlus && !this.alert.ownsRadioText ? this.radioText.rtPlus(this.slot) : undefined;
    return tags && rtPlusGroup(groupType(name), tags);
  }

  /** For a slot that nothing else wants. */
  filler(): GroupBody {
    return (this.#fills++ % 2 === 0 ? this.text() : undefined) ?? this.tuning();
  }

  /** Hands the A/B flag over in both directions, so that every change of text flips it. */
  #lendRadioText(): boolean {
    const lent = this.alert.ownsRadioText;
    if (lent && !this.#radioTextLent) this.alert.textFlag = this.radioText.flag;
    if (!lent && this.#radioTextLent) this.radioText.restart(this.alert.textFlag);
    return (this.#radioTextLent = lent);
  }
}
