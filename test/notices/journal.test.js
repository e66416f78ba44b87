import t from 'tap';
import { Journal } from '#server/notices/journal.js';
import { TestStation } from '../support/station.js';

t.test('one webhook that replaces a working one and a failing one gets what was waiting', async (t) => {
  const journal = new Journal(new TestStation().station.store);
  const [working, failing, corrected] = ['a', 'b', 'c'].map((address) => ({ kind: 'webhook', address }));
  journal.address([working, failing]);
  journal.add({ text: 'On air: Tornado Warning' });
  journal.queueOf(working).first().done();
  t.equal(journal.address([corrected]), 0);
  t.same(journal.queueOf(corrected).first().notice, { text: 'On air: Tornado Warning' });
});
