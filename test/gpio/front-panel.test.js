import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { VirtualClock } from '#server/core/time/clock.js';
import { drawFrame, wrap } from '#server/gpio/frame.js';
import { FrontPanel } from '#server/gpio/front-panel.js';
import { Debouncer, Knob } from '#server/gpio/inputs.js';
import { T0 } from '../support/alerts.js';

function rig() {
  const [clock, config, done] = [new VirtualClock(T0), parseConfig({}), []];
  const status = {
    nowMs: T0,
    station: { name: 'WWNO', configured: true },
    faults: [],
    sources: [],
    air: { flowing: true },
    held: { items: [], count: 0 },
    active: { items: [] },
    eas: { pending: [] },
    receiver: { station: {}, beacon: true },
  };
  const around = { zone: { name: 'UTC' }, addresses: ['192.0.2.7'], port: 8080 };
  const panel = new FrontPanel({
    clock,
    settings: () => config.panel,
    status: () => status,
    easIsPending: () => false,
    surroundings: () => around,
  });
  const controls = { settle: (...args) => (done.push(args), 'Done'), levelDb: () => -20 };
  const press = (buttons, owner = 'one') =>
    buttons.split(' ').forEach((button) => panel.press(button, owner, controls));
  return { clock, status, around, panel, press, done };
}

t.test('the menu acts on the alert that it showed, only after Yes, and only for whoever opened it', async (t) => {
  const { status, press, done } = rig();
  status.held = { count: 1, items: [{ id: 1, headline: 'First' }] };
  press('select select select back');
  press('select select down');
  press('select', 'another');
  t.same(done, []);
  press('select select down');
  status.held.items.unshift({ id: 2, headline: 'Second' });
  press('select');
  t.same(done, [[1, 'approve']]);
});

t.test('the screen moves, rests, wakes for news, and shows the first login code', async (t) => {
  const { clock, status, around, panel } = rig();
  around.firstCode = 'ABCD-1234';
  const first = panel.screen;
  t.match(first.lines.join('\n'), /192.0.2.7:8080[^]*ABCD-1234/);
  clock.advance(60_000);
  t.notSame(panel.screen.frame, first.frame);
  clock.advance(610_000);
  t.has(panel.screen, { resting: true, lit: false });
  status.faults = [{ id: 'x', severity: 'fault', summary: 'No carrier' }];
  t.has(panel.screen, { resting: false, lit: true });
});

t.test('no lamp or relay says more than is known', async (t) => {
  const { clock, status, panel } = rig();
  Object.assign(status, { last: { proof: 'verified' }, sources: [{ light: 'green' }, { light: 'red' }] });
  t.has([panel.lamps, panel.relays], [{ service: 'red', verified: true }, { healthy: true }]);
  Object.assign(status, { air: undefined, receiver: { beacon: false } });
  t.has([panel.lamps, panel.relays], [{ verified: false }, { healthy: false }]);
  status.sources[0].lastContactMs = 1;
  panel.startStrobe(1);
  t.same([panel.lamps.service, panel.relays.strobe], ['off', true]);
  clock.advance(121_000);
  t.same([panel.lamps.service, panel.relays.strobe], ['red', false]);
});

t.test('a relay test never hides an alert or a fault', async (t) => {
  const { clock, status, panel } = rig();
  panel.testRelay('healthy');
  t.has(panel.relays, { healthy: false, strobe: false });
  status.air = undefined;
  t.has(panel.relays, { healthy: false });
  panel.testRelay('strobe');
  t.has(panel.relays, { strobe: true });
  clock.advance(2001);
  t.has(panel.relays, { strobe: false });
});

t.test('the menu scrolls, and the password reset code shows only on the display itself', async (t) => {
  const { status, around, panel, press } = rig();
  Object.assign(status, {
    held: { count: 1, items: [{ id: 1, headline: 'Held' }] },
    onAir: { id: 2, headline: 'On air', fraction: 0 },
  });
  status.eas.pending = [{ state: 'on-air' }, { heldUntilMs: 1 }];
  press('select up');
  t.match(panel.screen.lines, { length: 8, 7: '> Reset password' });
  press('back');
  around.recoveryCode = 'K7RM-X2QP';
  t.match(panel.screen.lines.join(), 'K7RM-X2QP');
  t.notMatch(panel.mirroredScreen.lines.join(), 'K7RM');
  t.notSame(panel.mirroredScreen.frame, panel.screen.frame);
});

t.test('bounce is no press, a stuck switch is none, and a knob clicks once a detent', async (t) => {
  const debouncer = new Debouncer(20);
  t.same(
    [...'1111000010101111110111'].flatMap((level, i) => (debouncer.closes(level === '1', 10 * i) ? i : [])),
    [14],
  );
  const knob = new Knob();
  t.same(
    '10 00 10 11 10 11 01 00 01 11 10 00'.split(' ').flatMap(([a, b]) => knob.turn(a === '1', b === '1') ?? []),
    ['down', 'up'],
  );
});

t.test('text and pins', async (t) => {
  t.same(wrap('Inundación repentina\nen Supercalifragilisticexpialidocious'), [
    'Inundacion repentina',
    'en',
    'Supercalifragilistice',
    'xpialidocious',
  ]);
  t.equal(drawFrame([{ text: 'T' }]).toString('hex', 0, 7), '0001017f010100');
  t.throws(() => parseConfig({ panel: { gpio: { leds: { alert: 18 } } } }), /GPIO18 belongs to I2S/);
  t.throws(() => parseConfig({ panel: { gpio: { leds: { alert: 9 } } } }), /GPIO9 is used twice/);
});

t.test('an alert that waits for a dead output is not shown as on air', async (t) => {
  const { status, panel } = rig();
  status.onAir = { id: 1, headline: 'Tornado Warning', fraction: 0 };
  const shown = () => [panel.screen.lines[0].trim(), panel.lamps.alert];
  t.same(shown(), ['ON AIR', true]);
  status.air.flowing = false;
  t.same(shown(), ['NOT ON AIR', false]);
});
