import type { Light, Status } from '#http/backend.js';

/** The answer to "are we on air?". It is green only when nothing at all asks for attention. */
export function verdictOf({ station, chain, faults, receiver, air, eas }: Status): { light: Light; text: string } {
  const [sources, , encoder, transmitter] = chain.map(({ light }) => light);
  const serious = faults.some(({ severity }) => severity === 'fault');
  if (station.receiverOnly) {
    const text = receiver.beacon ? 'Receiving an alerting station' : 'No alerting station is heard';
    return { light: serious ? 'red' : receiver.beacon && faults.length === 0 ? 'green' : 'yellow', text };
  }
  if (encoder === 'red' && !air?.flowing) return { light: 'red', text: 'Not on air' };
  const state = station.bench ? 'Running on the bench' : receiver.beacon ? 'On air' : 'Sending, not verified';
  if (transmitter === 'red' && !station.bench)
    return { light: 'red', text: receiver.beacon ? 'On air, with a fault in the signal' : 'Not heard on air' };
  if (sources === 'red') return { light: 'red', text: `${state}, but a source is down` };
  if (serious) return { light: 'red', text: `${state}, with a fault` };
  const links = eas.link ? [...chain, eas.link] : chain;
  const calm =
    receiver.beacon && faults.length === 0 && links.every(({ light }) => light === 'green' || light === 'off');
  return { light: calm ? 'green' : 'yellow', text: state };
}
