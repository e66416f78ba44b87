import * as field from './fields.js';

const LOOPBACK = /^(127\.\d+\.\d+\.\d+|localhost|\[::1\])$/;

export const brokerFields = {
  url: field.text
    .refine(
      (text) =>
        URL.parse(text)?.protocol === 'mqtts:' ||
        (URL.parse(text)?.protocol === 'mqtt:' && LOOPBACK.test(new URL(text).hostname)),
      {
        error: 'must start with mqtts://. Plain mqtt:// is only for a broker on this machine.',
      },
    )
    .describe('The broker, such as mqtts://broker.example.org:8883.'),
  user: field.name
    .regex(/^[\w.-]+$/, { error: 'may have only letters, digits, dots, dashes and underscores' })
    .describe('The login. A station’s is its name in the fleet.'),
  password: field.secret.describe('The password for the broker.'),
  authority: field.path
    .optional()
    .describe('A PEM file with the authority of the broker’s certificate, if the system does not trust it.'),
};
