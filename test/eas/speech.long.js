import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { easSchema } from '#server/config/eas.js';
import { scriptOf } from '#server/eas/audio/script.js';
import { speak } from '#server/eas/speech/speech.js';
import { sentencesOf } from '#server/eas/speech/spelling.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { EasStation, NO_SPEECH, RATE_HZ } from '../support/eas.js';
import { giveWay, needs, onPath, requires, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

requires(t, 'aplay');

giveWay();

/** The voice gives way to the real-time tests too, and what it says must not depend on how busy they are. */
const SPEECH = { ...easSchema.parse({}).speech, timeoutSeconds: 2000 };

async function scriptFor(t, options, settings) {
  const station = new EasStation(t, { ...settings, eas: NO_SPEECH });
  station.send(cap(options));
  return (await station.idle())[0].scripts[0];
}

t.test('times, zones, units, roads, abbreviations and dots are spelled out', async (t) => {
  for (const [written, spoken] of [
    ['* Until 345 PM CDT.', 'Until 3:45 PM Central Daylight Time.'],
    [
      'At 1005 AM EST /905 AM CST/, it hit.',
      'At 10 oh 5 AM Eastern Standard Time, 9 oh 5 AM Central Standard Time, it hit.',
    ],
    ['By 600 PM or 7:00 a.m. tomorrow', 'By 6 PM or 7 AM tomorrow.'],
    ['HAZARD...60 mph wind and 1.75 in. hail.', 'Hazard: 60 miles per hour wind and 1.75 inches hail.'],
    ['Seas of 8-12 ft and 35 kt wind out 20 nm', 'Seas of 8 to 12 feet and 35 knots wind out 20 nautical miles.'],
    [
      'Avoid I-610, US 90 and Hwy 101 near mile marker 117.',
      'Avoid Interstate 6 10, U S 90 and Highway 1 oh 1 near mile marker 117.',
    ],
    [
      'ST. TAMMANY and St. Bernard, at Canal St. and 5th St.',
      'Saint TAMMANY and Saint Bernard, at Canal Street and 5th Street.',
    ],
    [
      '3 miles NNE of Mt. Olive, MS, or in Salem OR',
      '3 miles north northeast of Mount Olive, Mississippi, or in Salem Oregon.',
    ],
    ['GO IN NOW OR CALL 911', 'GO IN now or call 9 1 1.'],
    ['Locations include...Kenner...Metairie...', 'Locations include Kenner, Metairie.'],
    ['Call 504-555-0100.', 'Call 5 0 4, 5 5 5, 0 1 0 0.'],
    ['About 345 people in 1000 homes', 'About 345 people in 1000 homes.'],
  ])
    t.equal(sentencesOf(written, 'en-us', {}).join(' '), spoken);
  t.same(sentencesOf('A las 345 PM AST, vientos de 60 mph. Niña de 5 años.', 'es-us', {}), [
    'A las 3 y 45 PM hora del Atlántico, vientos de 60 millas por hora.',
    'Niña de 5 años.',
  ]);
});

t.test('what could be read two ways is left as written', async (t) => {
  for (const written of [
    'It is OK to drink.',
    'Shelter IN PLACE.',
    'Photo ID required.',
    'Stay OR leave.',
    'Leave Zone AL-12.',
    '"Zone 2" must leave.',
    'Zone E of the county.',
    'Tune to 1010 AM or FM 101.5.',
    'Call Dr. Smith.',
    'The Chemical Co plant.',
    'Stage is 911.0 feet.',
    'Route 9 NM.',
    'Saginaw 48601 MI.',
    'EST. 500 people.',
    'About 500-1000 homes.',
  ])
    t.equal(sentencesOf(written, 'en', {}).join(' '), written);
});

t.test('short forms are spelled out by the words around them', async (t) => {
  for (const [written, spoken, language = 'en'] of [
    ['MT HOOD', 'Mount HOOD.'],
    ['Port St. Joe and Mount St. Helens', 'Port Saint Joe and Mount Saint Helens.'],
    ['EVACUATE ST ROSE', 'EVACUATE Saint ROSE.'],
    ['Avoid Main St. John Smith is missing.', 'Avoid Main Street.|John Smith is missing.'],
    ['1,911 cfs at 5°C', '1,911 cubic feet per second at 5 degrees Celsius.'],
    ['Waccamaw CIR, Gray Oak DR and MM 157.5', 'Waccamaw Circle, Gray Oak Drive and mile marker 157.5.'],
    ['Go to W Fork Nr. Camden, Ste. Genevieve', 'Go to west Fork near Camden, Sainte Genevieve.'],
    ['11 E Of Dawson, 5 W Greenville', '11 east Of Dawson, 5 west Greenville.'],
    ['On 03/29/1994 call 555-1212', 'On March 29, 1994 call 5 5 5, 1 2 1 2.'],
    ['Sintonice 1140 AM. Llame al 911.', 'Sintonice 1140 AM.|Llame al 9 1 1.', 'es'],
    ['A 5 km, hasta las 1:00 PM', 'A 5 kilómetros, hasta la 1 PM.', 'es'],
  ])
    t.equal(sentencesOf(written, language, {}).join('|'), spoken);
});

t.test('with no instruction, each place is told its own action', async (t) => {
  const situation = (county, action) => ({ name: 'Fire Warning', places: [county], sentMs: T0, action });
  const situations = [situation('022071', 'Evacuate.'), situation('022051', 'Take shelter.')];
  const header = { originator: 'CIV', event: 'FRW', locations: ['022071', '022051'] };
  const spoken = (account) =>
    scriptOf(header, { language: 'en', passages: [], ...account }, undefined, { name: 'UTC' }).text;
  t.match(spoken({ situations }), /\nFor Orleans, Louisiana: Evacuate\.\nFor Jefferson, Louisiana: Take shelter\.$/);
  t.match(spoken({ situations: [{ ...situations[0], described: 'Breton Sound; '.repeat(40) }] }), /(Breton|Sound)\.\n/);
  t.match(
    spoken({ language: 'es', situations: [{ ...situations[0], ends: Date.UTC(2026, 11, 21, 13, 30) }] }),
    /hasta la 1:30 PM del lunes\./,
  );
});

t.test('spelling out takes any text, and leaves no mark that a voice would misread', async (t) => {
  const piece = fc.oneof(
    fc.string(),
    fc.constantFrom('...', '***', ' St. ', '[[', '345 PM', '\n', ' I-', 'x'.repeat(700)),
  );
  const clean = (text) =>
    sentencesOf(text, 'en', {}).every((sentence) => sentence.length <= 500 && !/[*[\]]/.test(sentence));
  t.equal(
    fc.check(
      fc.property(fc.array(piece), (pieces) => clean(pieces.join(''))),
      { seed: 1, numRuns: 500 },
    ).counterexample,
    null,
  );
});

t.test('the voice gives the hazard’s own end with its day, or none, and names the threat', async (t) => {
  const openingOf = async (options) =>
    (await scriptFor(t, options)).text.split('\n')[0].replace('The National Weather Service has issued ', '');
  const hazard = (code, name, end) => ({
    code,
    event: name,
    vtec: vtec('NEW', { hazard: 'WS.W', end }),
    expires: T0 + minutes(480),
  });
  t.equal(
    await openingOf(hazard('WSW', 'Winter Storm Warning', '261223T0000Z')),
    'a Winter Storm Warning for Orleans, Louisiana, until 6:00 PM Tuesday.',
  );
  t.equal(
    await openingOf(hazard('FLW', 'Flood Warning', '261231T0000Z')),
    'a Flood Warning for Orleans, Louisiana, until 6:00 PM Wednesday, December 30.',
  );
  t.equal(
    await openingOf(hazard('HUW', 'Hurricane Warning', '000000T0000Z')),
    'a Hurricane Warning for Orleans, Louisiana, until further notice.',
  );
  t.equal(
    await openingOf({ expires: null, parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }),
    'a Tornado Emergency for Orleans, Louisiana.',
  );
});

t.test(
  'long speech has its instruction first and whole, and ends at a sentence within two minutes',
  needs('flite'),
  async (t) => {
    const description = Array.from(
      { length: 27 },
      (_, i) => `At ${(i % 9) + 1}45 PM CDT, gauges on Highway ${i + 1}17 showed ${i}.25 inches of rain.`,
    ).join(' ');
    const script = await scriptFor(t, {
      code: 'FFW',
      description: `FFWLIX\n\n${description}`,
      instruction: 'Move to higher ground now. Do not drive.',
    });
    const { samples, sentences } = await speak(script, SPEECH, 120);
    t.same(sentences.slice(1, 4), ['Move to higher ground now.', 'Do not drive.', 'Message from Test Office.']);
    t.match([sentences[4], sentences.at(-1)], [/^At 1:45 PM/, /inches of rain\.$/]);
    t.ok(samples.length > 105 * RATE_HZ && samples.length <= 120 * RATE_HZ && sentences.length < 31);
  },
);

t.test(
  'English is flite’s, and espeak-ng takes Spanish and stands in when flite is missing or fails',
  { skip: needs('flite').skip || needs('espeak-ng').skip },
  async (t) => {
    const [path, real] = [process.env.PATH, { flite: onPath('flite'), 'espeak-ng': onPath('espeak-ng') }];
    t.teardown(() => (process.env.PATH = path));
    const used = async (language, flite) => {
      const folder = tempFolder();
      const noting = (name, run) =>
        chmodSync(write(folder, name, `#!/bin/sh\necho ${name} "$@" >> ${folder}/used\n${run}\n`), 0o755);
      noting('espeak-ng', `exec ${real['espeak-ng']} "$@"`);
      if (flite) noting('flite', flite === 'fails' ? 'exit 1' : `exec ${real.flite} "$@"`);
      process.env.PATH = folder;
      const { samples } = await speak({ language, text: 'Tornado. Año.' }, SPEECH, 120);
      t.ok(samples.length > RATE_HZ / 2 && samples.some((sample) => sample > 0.1));
      return readFileSync(join(folder, 'used'), 'utf8');
    };
    t.match(await used('en-us', 'works'), /^flite -voice rms .*\n$/);
    t.match(await used('es-us', 'works'), /^espeak-ng .* es-419\n$/);
    t.match(await used('en-us'), /^espeak-ng .* en-us\n$/);
    t.match(await used('en-us', 'fails'), /^flite .*\nespeak-ng .*\n$/);
  },
);
