/** Settings of the dashboard and the API. */
import * as field from './fields.js';
import { publicFeedFields } from './public-feed.js';

export const httpSchema = field.section({
  host: field.name.default('127.0.0.1').describe('The address to listen on. 0.0.0.0 is every one.'),
  port: field.integer(0, 65_535).default(8080).describe('The dashboard’s port. 0 takes any free one.'),
  https: field
    .section({
      certificate: field.path
        .optional()
        .describe('A PEM file. Without it, Capstan makes its own, which browsers warn of once.'),
      key: field.path.optional().describe('The certificate’s private key, if that is in another file.'),
    })
    .optional()
    .describe('Serve HTTPS instead of HTTP, where this is present.'),
  hostNames: field
    .list(field.name.toLowerCase())
    .default([])
    .describe('Names by which the dashboard is reached, besides its IP addresses, its host name and capstan.local.'),
  allow: field.senders
    .default([])
    .describe(
      'The only addresses and networks that may reach the dashboard, such as 192.168.1.0/24. Left empty, any may. The unit itself always may.',
    ),
  publicReceiver: field.flag.default(false).describe('Let /receiver be opened with no login.'),
  ...publicFeedFields,
  strongPasswords: field.flag
    .default(false)
    .describe('Refuse a new password that falls short of 47 CFR 11.35(d): 15 characters, with no dictionary words.'),
});
