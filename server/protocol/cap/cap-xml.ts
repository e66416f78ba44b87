/** CAP 1.0, 1.1 and 1.2 in XML, and the CAP fields that NWS puts straight into Atom entries. */
import type { Alert } from './alert.js';
import { type AreaFields, buildAlert, type Fields, type InfoFields, type Pair, readPoints } from './fields.js';
import { childrenNamed, textOf, textsOf, type XmlElement } from './xml-tree.js';

export function readCapAlert(alert: XmlElement): Alert {
  const namespaces = Object.values(alert.attributes).join(' ');
  const version = /cap[:/](1\.[012])/i.exec(namespaces)?.[1] ?? '1.2';
  const infos = childrenNamed(alert, 'info').map((info) => readInfo(info, fieldsOf(info), childrenNamed(info, 'area')));
  return buildAlert(`cap${version}` as Alert['format'], fieldsOf(alert), infos);
}

export function isCapEntry(entry: XmlElement): boolean {
  return textOf(entry, 'msgType') !== '';
}

/** An entry's summary is cut short by NWS, so a poller prefers the alert behind its link. */
export function readCapEntry(entry: XmlElement): Alert {
  const [author] = childrenNamed(entry, 'author');
  const fromAtom: Record<string, string[]> = {
    identifier: textsOf(entry, 'id'),
    sender: author ? textsOf(author, 'name') : [],
    sent: [...textsOf(entry, 'published'), ...textsOf(entry, 'updated')],
    scope: ['Public'],
    headline: textsOf(entry, 'title'),
    description: textsOf(entry, 'summary'),
  };
  const fields: Fields = (name) => [...textsOf(entry, name), ...(fromAtom[name] ?? [])];
  return buildAlert('cap1.1', fields, [readInfo(entry, fields, [entry])]);
}

function fieldsOf(element: XmlElement): Fields {
  return (name) => textsOf(element, name);
}

function readInfo(info: XmlElement, fields: Fields, areas: XmlElement[]): InfoFields {
  return {
    fields,
    eventCodes: pairs(info, 'eventCode'),
    parameters: pairs(info, 'parameter'),
    resources: childrenNamed(info, 'resource').map((resource) => ({
      description: textOf(resource, 'resourceDesc'),
      mimeType: textOf(resource, 'mimeType').toLowerCase(),
      uri: textOf(resource, 'uri') || undefined,
      base64: textOf(resource, 'derefUri') || undefined,
    })),
    areas: areas.map(readArea),
  };
}

function readArea(area: XmlElement): AreaFields {
  return {
    description: textOf(area, 'areaDesc'),
    geocodes: pairs(area, 'geocode'),
    polygons: textsOf(area, 'polygon').map(readPoints),
    circles: textsOf(area, 'circle'),
  };
}

/** CAP 1.0 writes `name=value`. Later versions use two children, and Atom entries put several pairs in one element. */
function pairs(parent: XmlElement, name: string): Pair[] {
  return childrenNamed(parent, name).flatMap((element): Pair[] => {
    const equals = element.text.indexOf('=');
    if (equals > 0) return [[element.text.slice(0, equals).trim(), element.text.slice(equals + 1).trim()]];
    const values = childrenNamed(element, 'value');
    return childrenNamed(element, 'valueName').map(({ text }, i) => [text, values[i]?.text ?? '']);
  });
}
