/** Joins the front panel and its devices to the appliance. */
import { networkInterfaces } from 'node:os';
import type { CONTACT_ACTIONS } from '../core/config/panel.js';
import { TEST_MESSAGE } from '../core/local-alert.js';
import type { Button, PanelView } from '../core/panel.js';
import { FrontPanel } from '../gpio/front-panel.js';
import { type Controls, itemsOf } from '../gpio/menu.js';
import { openOled } from '../gpio/oled.js';
import { Pins } from '../gpio/pins.js';
import { openSign, type SignMessage } from '../gpio/signs.js';
import { messageOf } from '../protocol/input-error.js';
import type { Appliance } from './appliance.js';
import { Originator } from './originator.js';
import { Restartable } from './restartable.js';
import type { StatusReport } from './status-report.js';

export interface Presser {
  user: string;
  address: string;
  mayConfigure: boolean;
}

const LEVEL_STEP_DB = 0.5;
const atTheBox = (user: string): Presser => ({ user, address: 'the box', mayConfigure: true });

export class Panel {
  readonly #panel: FrontPanel;
  readonly #pins = new Restartable<{ pins: Pins; stop(): void }>();
  readonly #displays = new Restartable<{ stop(): unknown }>();

  constructor(
    private readonly appliance: Appliance,
    private readonly status: StatusReport,
    firstCode: () => string | undefined,
  ) {
    const { station, eas } = appliance;
    this.#panel = new FrontPanel({
      clock: station.clock,
      settings: () => station.config.panel,
      status: () => status.current,
      surroundings: () => ({
        zone: station.clock.zone,
        addresses: addressesOf(station.config.http.host),
        port: station.config.http.port,
        firstCode: firstCode(),
      }),
    });
    eas.on('keyed', (closed) => {
      this.#panel.easKeyed = closed;
      this.#pins.only?.pins.refresh();
    });
    station.real.on('news', ({ id }, { wakes }) => wakes && this.#panel.startStrobe(id));
    station.on('acknowledged', () => this.#panel.stopStrobe()).on('wentLive', () => this.#panel.stopStrobe());
    appliance.on('configured', () => this.#sync());
    this.#sync();
  }

  get view(): PanelView {
    const { lamps, relays, screen } = this.#panel;
    return { lamps, relays, lines: screen.lines, pixels: screen.frame.toString('base64'), resting: screen.resting };
  }

  press(button: Button, by: Presser): void {
    this.#panel.press(button, by.user, this.#controls(by));
  }

  async close(): Promise<void> {
    this.#pins.stop();
    await Promise.all(this.#displays.all.map((display) => display.stop()));
  }

  #sync(): void {
    const { station, dataFolder } = this.appliance;
    const { clock, config } = station;
    const panel = this.#panel;
    this.#pins.sync([config.panel.gpio], (settings) => {
      const state = this.#faultOf('The LEDs, buttons and relays', 'fault');
      const pins = new Pins(clock, settings, dataFolder, {
        state,
        outputs: () => ({ lamps: panel.lamps, relays: panel.relays }),
        press: (button) => this.press(button, atTheBox('the front panel')),
        contact: (action) => this.#contact(action),
      });
      return { pins, stop: () => [pins.stop(), state(undefined)] };
    });
    this.#displays.sync([config.panel.oled, ...config.panel.signs], (settings) => {
      const state = this.#faultOf('chip' in settings ? 'The OLED' : `The sign on ${settings.path}`, 'warning');
      const display =
        'chip' in settings
          ? openOled(clock, settings, { state, screen: () => panel.screen })
          : openSign(clock, settings, { state, message: () => this.#signMessage() });
      return { stop: () => (state(undefined), display.stop()) };
    });
  }

  #faultOf(device: string, severity: 'fault' | 'warning') {
    const advice = 'Check the wiring, and run "capstan doctor". Alerts still go out as RDS.';
    return (problem: string | undefined) =>
      this.appliance.station.faults.set(
        `panel:${device}`,
        problem !== undefined && { part: 'panel', severity, summary: `${device}: ${problem}`, advice },
      );
  }

  #signMessage(): SignMessage | undefined {
    const [first] = this.appliance.station.real.open
      .filter(({ state }) => state === 'active')
      .sort((a, b) => b.danger - a.danger || b.id - a.id);
    return first && { kind: first.kind, headline: first.headline, text: first.text };
  }

  #contact(action: (typeof CONTACT_ACTIONS)[number]): void {
    const controls = this.#controls(atTheBox('a contact closure'));
    const tell = (text: string) =>
      this.appliance.station.report.log({ level: 'info', text: `Contact closure, ${action}: ${text}` });
    try {
      if (action === 'level-up' || action === 'level-down') tell(controls.nudgeLevel(action === 'level-up' ? 1 : -1));
      else tell(itemsOf(this.status.current)[action]?.run?.(controls) ?? 'There is nothing to do.');
    } catch (error) {
      tell(messageOf(error));
    }
  }

  #controls({ user, address, mayConfigure }: Presser): Controls {
    const { appliance } = this;
    const { station, records, eas } = appliance;
    const done = (action: string) => {
      records.addAudit({ atMs: station.clock.now(), user, address, action: `${action}, at the panel` });
      return `Done: ${action}.`;
    };
    return {
      acknowledge() {
        station.acknowledge();
        return done('acknowledged the faults');
      },
      settle(id, action) {
        const name = station.manager.bulletins.get(id)?.name;
        const verb = { approve: 'approved', drop: 'dropped', cancel: 'cancelled' }[action];
        return station.act(id, action, user) ? done(`${verb} the ${name}`) : 'That alert has moved on.';
      },
      sendTest() {
        const originator = new Originator(station);
        originator.preview(TEST_MESSAGE);
        void originator.send(TEST_MESSAGE, user);
        return done('sent a test');
      },
      abortEas: () =>
        eas.encoder.playout.abort(`aborted by ${user}`)
          ? done('aborted the EAS activation')
          : 'No activation is on air.',
      levelDb: () => station.config.modulator.levelDb,
      nudgeLevel(direction) {
        const { modulator } = station.config;
        const levelDb = Math.round(10 * (modulator.levelDb + direction * LEVEL_STEP_DB)) / 10;
        if (!mayConfigure) throw new Error('Only an administrator may set the level.');
        if (!appliance.file.exists) throw new Error('Set the station up first.');
        if (direction > 0 && levelDb > modulator.maxLevelDb)
          throw new Error(`The level may not go above ${modulator.maxLevelDb} dB.`);
        appliance.amend('modulator', { levelDb }, user);
        return done(`set the level to ${levelDb} dB`);
      },
    };
  }
}

function addressesOf(host: string): string[] {
  if (host !== '0.0.0.0' && host !== '::') return [host];
  return Object.values(networkInterfaces()).flatMap((entries = []) =>
    entries.filter(({ family, internal }) => family === 'IPv4' && !internal).map(({ address }) => address),
  );
}
