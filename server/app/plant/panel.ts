/** Joins the front panel and its devices to the appliance. */
import { networkInterfaces } from 'node:os';
import type { SignConfig } from '../../config/panel.js';
import type { Button, PanelView, Relays } from '../../contracts/views/panel.js';
import { TEST_MESSAGE } from '../../core/alert/local-alert.js';
import { Restartable } from '../../core/restartable.js';
import type { ContactHandlers } from '../../gpio/contact.js';
import { FrontPanel, RELAY_TEST_MS } from '../../gpio/front-panel.js';
import { Livewire } from '../../gpio/livewire.js';
import { type Controls, itemsOf } from '../../gpio/menu.js';
import { openOled } from '../../gpio/oled.js';
import { Pins } from '../../gpio/pins.js';
import { openSign, type Sign, SIGN_TEST_MS, type SignMessage } from '../../gpio/signs.js';
import type { Accounts } from '../../http/login/accounts.js';
import { InputError, messageOf } from '../../protocol/input-error.js';
import type { Appliance } from '../appliance.js';
import { Originator } from '../inputs/originator.js';
import type { StatusReport } from '../status-report.js';

export interface Presser {
  user: string;
  address: string;
  mayConfigure: boolean;
}

const LEVEL_STEP_DB = 0.5;
const FIRST_READING_MS = 3000;
const THE_BOX = 'the box';
const atTheBox = (user: string): Presser => ({ user, address: THE_BOX, mayConfigure: true });

export class Panel {
  readonly #panel: FrontPanel;
  /** The box's own pins, and Livewire nodes. */
  readonly #pins = new Restartable<{ refresh(): void; stop(): void }>();
  readonly #displays = new Restartable<{ settings: unknown; display: Partial<Sign>; stop(): unknown }>();
  #wiring = '';

  constructor(
    private readonly appliance: Appliance,
    private readonly status: StatusReport,
    private readonly accounts: Pick<Accounts, 'firstCode' | 'recoveryCode' | 'beginRecovery'>,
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
        firstCode: accounts.firstCode,
        recoveryCode: accounts.recoveryCode,
      }),
      easIsPending: () => eas.encoder.playout.isPending,
    });
    eas
      .on('keyed', (closed) => {
        this.#panel.easKeyed = closed;
        this.#refresh();
      })
      .on('phase', () => this.#refresh());
    station.real.on('news', ({ id }, { wakes }) => wakes && this.#panel.startStrobe(id));
    station.real.on('changed', ({ id, cancelled }) => cancelled && this.#panel.stopStrobe(id));
    station.on('acknowledged', () => this.#panel.stopStrobe()).on('wentLive', () => this.#panel.stopStrobe());
    appliance.on('configured', () => this.#sync());
    this.#sync();
  }

  get view(): PanelView {
    const { lamps, relays, mirroredScreen: screen } = this.#panel;
    return { lamps, relays, lines: screen.lines, pixels: screen.frame.toString('base64'), resting: screen.resting };
  }

  press(button: Button, by: Presser): void {
    this.#panel.press(button, by.user, this.#controls(by));
  }

  testRelay(relay: keyof Relays): string {
    const { gpio, livewire } = this.appliance.station.config.panel;
    if (gpio?.relays[relay] === undefined && !livewire.some(({ relays }) => relays.some((own) => own.relay === relay)))
      throw new InputError(`The ${relay} relay has no pin. Give it one and save the settings first.`);
    const broken = this.appliance.station.faults.active.find(({ id }) => /^panel:(The LEDs|Livewire)/.test(id));
    const isHealthy = relay === 'healthy';
    if (this.#panel.relays[relay] !== isHealthy)
      throw new InputError(
        `The ${relay} relay is already ${isHealthy ? 'released' : 'closed'}, so a test would show nothing.`,
      );
    this.#panel.testRelay(relay);
    this.#refresh();
    if (broken) throw new InputError(`The relay may not have moved. ${broken.summary}`);
    return `The ${relay} relay is ${isHealthy ? 'released' : 'closed'} for ${RELAY_TEST_MS / 1000} seconds.`;
  }

  testSign(index: number): string {
    const wanted: SignConfig | undefined = this.appliance.station.config.panel.signs[index];
    const sign = this.#displays.all.find(({ settings }) => JSON.stringify(settings) === JSON.stringify(wanted));
    if (!sign) throw new InputError('There is no such sign. Save the settings first.');
    if (this.#signMessage()) throw new InputError('The sign is showing an alert, which a test may not replace.');
    if (!sign.display.test?.()) throw new InputError(`The serial port ${wanted?.path} cannot be opened.`);
    return `A test message is sent to the sign for ${SIGN_TEST_MS / 1000} seconds. Look at the sign, since it does not answer.`;
  }

  async close(): Promise<void> {
    this.#pins.stop();
    await Promise.all(this.#displays.all.map((display) => display.stop()));
  }

  #sync(): void {
    const { station, dataFolder } = this.appliance;
    const { clock, config } = station;
    const panel = this.#panel;
    const wiring = [config.panel.gpio, ...config.panel.livewire];
    const hasHold = wiring.some((settings) => settings?.contacts.some(({ action }) => action === 'hold'));
    // A hold contact may be closed, and is not known to be until its pins are open.
    if (hasHold && JSON.stringify(wiring) !== this.#wiring)
      this.appliance.eas.encoder.playout.hold('contacts that are not yet read', true, FIRST_READING_MS);
    this.#wiring = JSON.stringify(wiring);
    const contacts: ContactHandlers = {
      contact: (action, name) => this.#contact(action, name),
      hold: (name, on) => this.appliance.eas.encoder.playout.hold(name, on),
    };
    this.#pins.sync(wiring, (settings) => {
      const isNode = 'address' in settings;
      const state = isNode
        ? this.#faultOf(
            `Livewire node ${settings.address}:${settings.port}`,
            'fault',
            'Check the network, and the node’s password and ports.',
          )
        : this.#faultOf('The LEDs, buttons and relays', 'fault');
      const pins = isNode
        ? new Livewire(clock, settings, { ...contacts, state, relays: () => panel.relays })
        : new Pins(clock, settings, dataFolder, {
            ...contacts,
            state,
            outputs: () => ({ lamps: panel.lamps, relays: panel.relays }),
            press: (button) => this.press(button, atTheBox('the front panel')),
          });
      return { refresh: () => pins.refresh(), stop: () => [pins.stop(), state(undefined)] };
    });
    this.#displays.sync([config.panel.oled, ...config.panel.signs], (settings) => {
      const state = this.#faultOf('chip' in settings ? 'The OLED' : `The sign on ${settings.path}`, 'warning');
      const display =
        'chip' in settings
          ? openOled(clock, settings, { state, screen: () => panel.screen })
          : openSign(clock, settings, { state, message: () => this.#signMessage() });
      return { settings, display, stop: () => (state(undefined), display.stop()) };
    });
  }

  #refresh(): void {
    this.#pins.all.forEach((pins) => pins.refresh());
  }

  #faultOf(device: string, severity: 'fault' | 'warning', remedy = 'Check the wiring, and run "capstan doctor".') {
    const advice = `${remedy} Alerts still go out as RDS.`;
    return (problem: string | undefined, lesser?: 'warning') =>
      this.appliance.station.faults.set(
        `panel:${device}`,
        problem !== undefined && {
          part: 'panel',
          severity: lesser ?? severity,
          summary: `${device}: ${problem}`,
          advice,
        },
      );
  }

  #signMessage(): SignMessage | undefined {
    const [first] = this.appliance.station.real.open
      .filter(({ state }) => state === 'active')
      .sort((a, b) => b.danger - a.danger || b.id - a.id);
    return first && { kind: first.kind, headline: first.headline, text: first.text };
  }

  #contact(action: Parameters<ContactHandlers['contact']>[0], name: string): void {
    // Automation may pulse this at every break, and only a release that does something is logged.
    if (action === 'release') return void this.appliance.eas.encoder.playout.release(name);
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
        const verb = { approve: 'approved', drop: 'dropped', cancel: 'canceled' }[action];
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
      releaseEas: () => (eas.encoder.playout.release(user) > 0 ? done('released the EAS audio') : 'Nothing is held.'),
      beginRecovery: () => {
        if (address !== THE_BOX) throw new Error('This works only at the box itself.');
        this.accounts.beginRecovery();
        done('asked for a password reset code');
        return 'Press any button to see the code.';
      },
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
