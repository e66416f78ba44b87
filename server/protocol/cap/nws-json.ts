/** api.weather.gov's GeoJSON and JSON-LD: one alert, a collection of them, or a problem report. */
import type { Point } from '../geometry.js';
import { InputError, messageOf } from '../input-error.js';
import type { Alert } from './alert.js';
import { buildAlert, type Fields, type Pair } from './fields.js';
import { MAX_DEPTH, tooDeep } from './limits.js';

type JsonObject = Record<string, unknown>;

const JSON_NAMES: Record<string, string> = { identifier: 'id', msgType: 'messageType', responseType: 'response' };
/** A nationwide reply in a busy hour has about 150,000. The limit bounds the parser's memory. */
const MAX_CONTAINERS = 1_000_000;

export function readNwsReply(text: string): { features: unknown[]; next?: string } {
  const reply = parseJson(text);
  if (Array.isArray(reply)) return { features: reply };
  const { features, '@graph': graph, pagination, properties, messageType, title, detail, status } = asObject(reply);
  const list = features ?? graph;
  if (Array.isArray(list)) return { features: list, next: strings(asObject(pagination).next)[0] };
  if (properties ?? messageType) return { features: [reply] };
  if (typeof status === 'number') {
    throw new InputError(`not an alert but an error reply: ${status} ${strings([title, detail]).join(': ')}`);
  }
  throw new InputError('the JSON is neither an alert nor a collection of alerts');
}

export function readNwsAlert(feature: unknown): Alert {
  const { geometry, properties: inner } = asObject(feature);
  const properties = asObject(inner ?? feature);
  const fields: Fields = (name) => {
    // The API serves only public alerts, and older replies do not say so.
    if (name === 'scope') return strings([properties.scope, 'Public']);
    if (name === 'references' && Array.isArray(properties.references)) return properties.references.map(referenceText);
    return strings(properties[JSON_NAMES[name] ?? name] ?? properties[name]);
  };
  const area = {
    description: fields('areaDesc')[0] ?? '',
    geocodes: pairs(properties.geocode),
    polygons: readOutlines(geometry),
    circles: [],
  };
  const info = {
    fields,
    eventCodes: pairs(properties.eventCode),
    parameters: pairs(properties.parameters),
    resources: [],
    areas: [area],
  };
  return buildAlert('cap1.2', fields, [info]);
}

function referenceText(reference: unknown): string {
  const { sender, identifier, sent } = asObject(reference);
  return [sender, identifier, sent].map((value) => strings(value)[0] ?? '').join(',');
}

/** Outer rings only, as in CAP, whose polygons have no holes. GeoJSON writes longitude first. */
export function readOutlines(geometry: unknown): Point[][] {
  const { type, coordinates, geometries } = asObject(geometry);
  if (type === 'GeometryCollection') return asArray(geometries).flatMap(readOutlines);
  const polygons = type === 'Polygon' ? [coordinates] : type === 'MultiPolygon' ? asArray(coordinates) : [];
  return polygons.map((rings) =>
    asArray(asArray(rings)[0]).map((position) => {
      const [longitude = NaN, latitude = NaN] = asArray(position).map((value) => Number(strings(value)[0]));
      return { latitude, longitude };
    }),
  );
}

function pairs(table: unknown): Pair[] {
  return Object.entries(asObject(table)).flatMap(([name, values]) =>
    strings(values).map((value): Pair => [name, value]),
  );
}

function strings(value: unknown): string[] {
  return [value]
    .flat()
    .filter((item) => typeof item === 'string' || typeof item === 'number')
    .map((item) => String(item).replace(/\r\n?/g, '\n').trim())
    .filter(Boolean);
}

function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? (value as JsonObject) : {};
}

function asArray(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function parseJson(text: string): unknown {
  let depth = 0;
  let containers = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (inString && character === '\\') i++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === '}' || character === ']') depth--;
    else if (character === '{' || character === '[') {
      if (++depth > MAX_DEPTH) throw tooDeep();
      if (++containers > MAX_CONTAINERS)
        throw new InputError(`the JSON has more than ${MAX_CONTAINERS} objects and lists`);
    }
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`the JSON is ${depth > 0 ? 'cut short' : 'malformed'}: ${messageOf(error)}`);
  }
}
