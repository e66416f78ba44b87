/** Settings of what the station's website and stream may show. */
import * as field from './fields.js';

const uploadSchema = field
  .section({
    url: field.url.describe('The folder on the web server, such as https://www.example.org/alerts/.'),
    user: field.name.optional().describe('The user name, if the server asks for a login.'),
    password: field.secret.optional().describe('The password for the web server.'),
    token: field.secret
      .regex(/^[!-~]+$/, { error: 'must be plain ASCII with no spaces' })
      .optional()
      .describe('A bearer token, in place of a user name and password.'),
    readBack: field.flag.default(true).describe('Read feed.json back after sending it, to prove that it was stored.'),
    everyMinutes: field.number(0.01, 1440).default(5).describe('How often to send the files when nothing has changed.'),
    timeoutSeconds: field.number(0.1, 300).default(30).describe('The longest that one request may take.'),
  })
  .refine(({ user, password, token }) => !user === !password && !(user && token), {
    error: 'takes either a user and a password, or a token',
  });

export type UploadConfig = ReturnType<typeof uploadSchema.parse>;

export const publicFeedFields = {
  publicFeed: field.flag.default(false).describe('Publish what is in force as Atom and JSON, with no login.'),
  publicFeedTests: field.flag.default(false).describe('List tests, such as the monthly test, in the public feed too.'),
  publicFeedUpload: uploadSchema
    .optional()
    .describe('Send the public feed and its banner to a web server by HTTP PUT, where this is present.'),
};
