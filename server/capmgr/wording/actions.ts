/** What to do, in a few words that fit the hazard and never contradict the alert's own instruction. */
import { isFromNws } from '../../core/alert/eas-mapping.js';
import type { EventPart } from '../../core/alert/event.js';
import type { Info, Response } from '../../protocol/cap/alert.js';
import { kindOf } from '../screening/policy.js';
import { type Orders, ordersIn } from './orders.js';
import { isSpanish } from './phrases.js';

type Sentence = readonly [english: string, spanish: string];

const SHELTER: Sentence = ['Take shelter.', 'Busque refugio.'];
const EVACUATE: Sentence = ['Evacuate.', 'Evacúe.'];
const CLIMB: Sentence = ['Move to higher ground.', 'Vaya a un lugar alto.'];
const INLAND: Sentence = ['Go inland or to high ground.', 'Vaya tierra adentro o a un lugar alto.'];
const INDOORS: Sentence = ['Stay indoors.', 'Quédese adentro.'];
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
  'TOA SVA': ['Be ready to shelter.', 'Prepárese para refugiarse.'],
  FFW: CLIMB,
  'FLW CFW': ['Avoid flooded roads.', 'Evite las vías inundadas.'],
  'FFA FLA CFA': ['Be ready for flooding.', 'Prepárese para inundaciones.'],
  TSW: INLAND,
  TSA: ['Be ready to leave the coast.', 'Prepárese para dejar la costa.'],
  'HUW SSW': ['Evacuate if ordered.', 'Evacúe si se lo ordenan.'],
  'TRW HUA TRA SSA WSA HWA': ['Prepare now.', 'Prepárese ahora.'],
  'BZW WSW SQW': ['Avoid travel.', 'Evite viajar.'],
  DSW: ['Pull off the road.', 'Salga de la carretera.'],
  HWW: INDOORS,
  SMW: ['Seek safe harbor.', 'Busque un puerto seguro.'],
  AVW: ['Avoid steep slopes.', 'Evite las laderas empinadas.'],
});

/** For orders, whose sender's response type says more than the code does. */
const BY_ORDER = byCode({ EVI: EVACUATE, SPW: INDOORS });

const HIGH_GROUND: Sentence = ['Seek high ground.', 'Suba a lo alto.'];
/** For RadioText. */
const SHORTER: [Sentence, Sentence][] = [
  [CLIMB, HIGH_GROUND],
  [INLAND, HIGH_GROUND],
  [SHELTER, ['Take shelter.', 'Refúgiese.']],
  [FOLLOW, ['Follow instructions.', 'Siga instrucciones.']],
];

function byCode(table: Record<string, Sentence>): ReadonlyMap<string, Sentence> {
  return new Map(
    Object.entries(table).flatMap(([codes, sentence]) => codes.split(' ').map((code) => [code, sentence])),
  );
}

export function actionOf(part: EventPart, info: Info): string {
  return sentenceFor(part, info)?.[isSpanish(info.language) ? 1 : 0] ?? '';
}

export function shortActionOf(action: string): string {
  const [full, short] = SHORTER.find(([sentence]) => sentence.includes(action)) ?? [];
  return full && short ? short[full.indexOf(action)]! : action;
}

export function sendsUphill(action: string): boolean {
  return CLIMB.includes(action) || INLAND.includes(action);
}

function sentenceFor(
  { alert, eventCode, ending }: EventPart,
  { response, instruction, description }: Info,
): Sentence | undefined {
  const kind = kindOf(eventCode);
  if (kind === 'test') return TEST;
  if (ending) return response === 'AllClear' ? BY_RESPONSE.AllClear : undefined;
  const [hazard, order] = [BY_HAZARD, BY_ORDER].map((table) => table.get(eventCode ?? ''));
  // Watching for updates is never enough under a warning.
  const given = response === 'Monitor' && kind === 'warning' ? (order ?? FOLLOW) : response && BY_RESPONSE[response];
  const sentence = given === SHELTER || given === EVACUATE ? given : (hazard ?? given ?? order);
  // Civil authorities often put their instruction in the description.
  const orders = ordersIn(hazard && isFromNws(alert) ? instruction : `${instruction}. ${description}`);
  if (!contradicts(sentence, orders, hazard)) return sentence;
  if (!orders.climb || orders.leave || orders.stay) return FOLLOW;
  return hazard === INLAND ? INLAND : CLIMB;
}

function contradicts(sentence: Sentence | undefined, { leave, climb, stay }: Orders, hazard?: Sentence): boolean {
  if (sentence === EVACUATE || sentence === CLIMB || sentence === INLAND) return stay;
  // A tornado warning may well tell those in mobile homes to leave, and still means "take shelter".
  if (sentence === SHELTER && hazard === SHELTER) return false;
  return leave || climb || (stay && (sentence === undefined || sentence === BY_RESPONSE.Monitor));
}
