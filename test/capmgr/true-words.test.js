/** The few words that Capstan adds or leaves out never change what a sender told people to do. */
import t from 'tap';
import { cap, vtec } from '../support/alerts.js';
import { TestStation } from '../support/station.js';

const CIVIL = { sender: 'ema@county.example' };
const FOLLOW = 'Follow official instructions.';

function sent(options, settings) {
  const station = new TestStation(settings);
  return { station, text: station.send(cap(options)).text, headline: station.bulletins[0].headline };
}

t.test('the action never contradicts the instruction', async (t) => {
  for (const [code, response, instruction, action] of [
    ['FRW', 'Shelter', 'Evacuate the area immediately.', FOLLOW],
    ['HMW', 'Shelter', 'Evacuate the area. Do not shelter in place.', FOLLOW],
    ['HMW', 'Evacuate', 'Stay indoors and close all windows.', FOLLOW],
    ['HMW', 'Shelter', 'Do not evacuate. Be ready to leave the area.', 'Take shelter.'],
    ['TSW', 'Shelter', 'Move to high ground now.', 'Go inland or to high ground.'],
    ['FFW', 'Shelter', 'Move to higher ground now.', 'Move to higher ground.'],
    ['EVI', 'Monitor', 'Mandatory evacuation for Zone 4. Get out now.', 'Evacuate.'],
    ['EVI', 'Evacuate', 'Mandatory evacuation of Zone 4. Do not leave pets behind.', 'Evacuate.'],
    ['FLW', 'Execute', 'Levee failed. Evacuate now.', FOLLOW],
    ['LEW', 'Monitor', 'Lock your doors.', FOLLOW],
  ])
    t.equal(sent({ ...CIVIL, code, response, instruction }).text.split('\n')[3], action, instruction);
});

t.test('a sentence that says more than where to look is kept', async (t) => {
  for (const instruction of [
    'Follow the detour on Highway 9 north to the shelter at Lincoln High and check Facebook for updates.',
    'Find our shelter at 12 Oak Street, call 555-1212 or see Facebook.',
    'Follow the boil water order until it is lifted on Facebook.',
    'Move to higher ground now and see weather.gov/lix for details.',
  ])
    t.match(sent({ instruction }).text, instruction);
  t.match(
    sent({ instruction: 'When it is safe to do so, please report flooding to us. Stay off bridges.' }).text,
    /shelter\.\nStay off bridges\./,
  );
});

t.test('RadioText shortens its words before it loses a county or the action', async (t) => {
  t.equal(
    sent({ code: 'FFW', response: 'Avoid' }).headline,
    'Flash Flood Warning for Orleans until 1:15 PM. Seek high ground',
  );
  t.match(
    sent({ language: 'es-US', parameters: { tornadoDamageThreat: 'CONSIDERABLE' } }).headline,
    /^Aviso de Tornado .*Peligroso.*Orleans.*Refúgiese$/,
  );
  const codes = ['022095', '022103'];
  const parameters = { thunderstormDamageThreat: 'CONSIDERABLE' };
  const { station } = sent(
    { code: 'SVR', parameters, vtec: vtec('NEW', { hazard: 'SV.W' }), codes },
    { coverage: { sameCodes: codes } },
  );
  station.run(40);
  const shown = station.findings.flatMap(({ radioText }) => radioText ?? []).join('\n');
  for (const county of ['John the Baptist', 'Tammany']) t.match(shown, new RegExp(`Thunderstorm.*${county}`));
});

t.test('an all-clear has no end of its own', async (t) => {
  const { text, headline } = sent({ ...CIVIL, code: 'TSW', response: 'AllClear' });
  t.equal(headline, 'Ending: Tsunami Warning for Orleans. All clear');
  t.notMatch(text, /Until/);
});
