/** What to do, in a few words that fit the hazard and never contradict the alert's own instruction. */
import type { EventPart } from '../../core/event.js';
import type { Info, Response } from '../../protocol/cap/alert.js';
import { kindOf } from '../policy.js';
import { isSpanish } from './phrases.js';

type Sentence = readonly [english: string, spanish: string];

const SHELTER: Sentence = ['Take shelter.', 'Busque refugio.'];
const EVACUATE: Sentence = ['Evacuate.', 'Evacúe.'];
const FOLLOW: Sentence = ['Follow official instructions.', 'Siga las instrucciones oficiales.'];
const TEST: Sentence = ['This is only a test.', 'Esto es solo una prueba.'];

const BY_RESPONSE: Partial<Record<Response, Sentence>> = {
  Evacuate: EVACUATE,
  Shelter: SHELTER,
  Avoid: ['Stay away from the area.', 'Aléjese de la zona.'],
  Execute: FOLLOW,
  Prepare: ['Get prepared.', 'Prepárese.'],
  Monitor: ['Watch for updates.', 'Manténgase informado.'],
  AllClear: ['All clear.', 'Ya pasó el peligro.'],
};

/** For natural hazards, to which NWS gives response types too general to help, and for headers, which have none. */
const BY_HAZARD = byCode({
  'TOR EWW SVR': SHELTER,
  'TOA SVA': ['Be ready to take shelter.', 'Prepárese para refugiarse.'],
  FFW: ['Move to higher ground.', 'Vaya a un lugar alto.'],
  'FLW CFW': ['Avoid flooded roads.', 'Evite las vías inundadas.'],
  'FFA FLA CFA': ['Be ready for flooding.', 'Prepárese para inundaciones.'],
  TSW: ['Go inland or to high ground.', 'Vaya tierra adentro o a un lugar alto.'],
  TSA: ['Be ready to leave the coast.', 'Prepárese para dejar la costa.'],
  'HUW SSW': ['Leave if told to.', 'Evacúe si se lo ordenan.'],
  'TRW HUA TRA SSA WSA HWA': ['Prepare now.', 'Prepárese ahora.'],
  'BZW WSW SQW': ['Avoid travel.', 'Evite viajar.'],
  DSW: ['Pull off the road.', 'Salga de la carretera.'],
  HWW: ['Stay away from trees.', 'Aléjese de los árboles.'],
  SMW: ['Seek safe harbor.', 'Busque un puerto seguro.'],
  AVW: ['Avoid steep slopes.', 'Evite las laderas empinadas.'],
});

/** For orders, whose sender's response type says more than the code does. */
const BY_ORDER = byCode({ EVI: EVACUATE, SPW: ['Stay indoors.', 'Quédese adentro.'] });

const SAYS_LEAVE =
  /(?<!not |no )\b(evacuate (now|immediately)|leave (now|immediately|the area)|evac[uú]en? (ahora|inmediatamente))/i;
const SAYS_STAY = /\b(shelter[ -]in[ -]place|do not (evacuate|leave)|no (evac[uú]e|salga))/i;

function byCode(table: Record<string, Sentence>): ReadonlyMap<string, Sentence> {
  return new Map(
    Object.entries(table).flatMap(([codes, sentence]) => codes.split(' ').map((code) => [code, sentence])),
  );
}

export function actionOf(part: EventPart, info: Info): string {
  return sentenceFor(part, info)?.[isSpanish(info.language) ? 1 : 0] ?? '';
}

function sentenceFor(
  { eventCode, ending }: EventPart,
  { response, instruction, description }: Info,
): Sentence | undefined {
  if (kindOf(eventCode) === 'test') return TEST;
  if (ending) return response === 'AllClear' ? BY_RESPONSE.AllClear : undefined;
  const given = response && BY_RESPONSE[response];
  const hazard = BY_HAZARD.get(eventCode ?? '');
  const sentence = given === SHELTER || given === EVACUATE ? given : (hazard ?? given ?? BY_ORDER.get(eventCode ?? ''));
  // Civil authorities often put their instruction in the description.
  const words = (instruction || (hazard ? '' : description)).replace(/\s+/g, ' ');
  const [leave, stay] = [SAYS_LEAVE.test(words), SAYS_STAY.test(words)];
  const moves = sentence === EVACUATE || sentence === BY_HAZARD.get('FFW');
  // A tornado warning may well tell those in mobile homes to leave, and still means "take shelter".
  const staysPut = !moves && sentence !== undefined && (!hazard || (sentence === SHELTER && hazard !== SHELTER));
  const contradicted = (staysPut && leave && !stay) || (moves && stay && !leave);
  return contradicted ? FOLLOW : sentence;
}
