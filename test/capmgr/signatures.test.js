import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { checkSignature } from '#server/protocol/cap/signature.js';
import { cap, shared } from '../support/alerts.js';
import { requires, write } from '../support/processes.js';
import { tempFolder, TestStation } from '../support/station.js';

requires(t, 'openssl', 'xmlsec1');

const folder = tempFolder();
const run = (command, line, input) =>
  execFileSync(command, line.split(' '), { cwd: folder, input, stdio: 'pipe' }).toString();
function certificate(name, issuer, isAuthority, subject = '') {
  const signer = issuer ? ` -CA ${issuer}.pem -CAkey ${issuer}.key` : '';
  run(
    'openssl',
    `req -x509 -newkey rsa:2048 -nodes -days 30 -subj ${subject}/CN=${name} -keyout ${name}.key -out ${name}.pem -addext basicConstraints=critical,CA:${isAuthority}${signer}`,
  );
}
certificate('root', undefined, 'TRUE');
certificate('middle', 'root', 'TRUE');
certificate('county', 'middle', 'FALSE');
certificate('fema', 'middle', 'FALSE', '/O=FEMA,Inc./OU=Programs/OU=Devices');
certificate('forged', 'county', 'FALSE');

/** Signed by xmlsec1, in the form that IPAWS uses. */
function sign(xml, chain = ['county'], uri = '') {
  const dsig = 'http://www.w3.org/2000/09/xmldsig#';
  const template = `<Signature xmlns="${dsig}"><SignedInfo><CanonicalizationMethod Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/>
<SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/><Reference URI="${uri}"><Transforms><Transform Algorithm="${dsig}enveloped-signature"/></Transforms>
<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference></SignedInfo><SignatureValue/><KeyInfo><X509Data><X509Certificate/></X509Data></KeyInfo></Signature>`;
  write(folder, 'template.xml', xml.replace('</alert>', `${template}</alert>`));
  return run(
    'xmlsec1',
    `--sign --id-attr:id info --privkey-pem ${chain[0]}.key,${chain.map((name) => `${name}.pem`)} template.xml`,
  );
}

const sent = Date.now() + 60_000;
const SIGNED = sign(cap({ sent, description: 'Café &amp; bar\r\nnear.' }));
const judge = (xml, anchors = [], signatures = 'reject-invalid') =>
  new TestStation(
    { policy: { trustAnchors: anchors.map((name) => join(folder, `${name}.pem`)) } },
    { startMs: sent },
  ).send(xml, { signatures });

t.test('a signature is valid only by a chain to a configured anchor, in force at the alert’s time', async (t) => {
  const state = (...parameters) => judge(...parameters).signature;
  t.same(
    [[], ['middle'], ['county'], ['root']].map((anchors) => state(SIGNED, anchors)),
    ['untrusted', 'valid', 'valid', 'untrusted'],
  );
  t.equal(state(sign(cap({ sent }), ['county', 'middle']), ['root']), 'valid', 'through an authority that it carries');
  t.equal(
    state(sign(cap({ sent }), ['forged', 'county']), ['middle']),
    'untrusted',
    'but not through a certificate that is no authority',
  );
  t.equal(state(sign(cap({ sent: sent + 40 * 86_400_000 })), ['middle']), 'untrusted');
  t.equal(
    new TestStation(
      { policy: { trustAnchors: [join(folder, 'middle.pem')] } },
      { startMs: sent + 400 * 86_400_000 },
    ).send(SIGNED).signature,
    'valid',
  );
  t.throws(
    () => new TestStation({ policy: { trustAnchors: [write(folder, 'no.pem', 'hello')] } }),
    /trustAnchors\[0\].*no certificate/,
  );
});

t.test('an anchor may be a PKCS#7 bundle, as PEM, DER or BER', async (t) => {
  const bundle = 'crl2pkcs7 -nocrl -certfile root.pem -certfile middle.pem';
  run('openssl', `${bundle} -out pem.p7b`);
  run('openssl', `${bundle} -outform DER -out der.p7c`);
  run('openssl', 'cms -sign -stream -nodetach -signer middle.pem -inkey middle.key -outform DER -out ber.p7c', 'text');
  run('openssl', 'crl2pkcs7 -nocrl -out empty.p7b');
  write(folder, 'cut.p7c', readFileSync(join(folder, 'der.p7c')).subarray(0, -40));
  const station = (file) => new TestStation({ policy: { trustAnchors: [join(folder, file)] } }, { startMs: sent });
  for (const file of ['pem.p7b', 'der.p7c', 'ber.p7c']) t.equal(station(file).send(SIGNED).signature, 'valid', file);
  for (const file of ['empty.p7b', 'cut.p7c']) t.throws(() => station(file), /trustAnchors\[0\].*no certificate/, file);
});

t.test('an authority’s signers can be limited by subject', async (t) => {
  const fema = sign(cap({ sent }), ['fema']);
  const send = (xml, trustedSubjects, anchor = 'middle') =>
    new TestStation(
      { policy: { trustAnchors: [join(folder, `${anchor}.pem`)], trustedSubjects } },
      { startMs: sent },
    ).send(xml, { signatures: 'require-trusted' });
  for (const subjects of [['O=FEMA,Inc.'], ['OU = devices, O=FEMA,Inc.'], ['O=Other', 'CN=fema']])
    t.ok(send(fema, subjects).air, subjects.join(' or '));
  for (const subject of ['O=FEMA', 'OU=FEMA,Inc.', 'O=FEMA,Inc., CN=county'])
    t.notOk(send(fema, [subject]).air, subject);
  t.match(send(SIGNED, ['CN=fema']).reason, /"CN=county", is not in policy.trustedSubjects/);
  t.notOk(send(fema, ['CN=fema'], 'root').air, 'a subject is no chain');
  t.ok(send(SIGNED, ['CN=fema'], 'county').air, 'a signer that is an anchor needs no entry');
});

t.test('an anchor’s expiry is a warning a month ahead, and a fault once alerts are refused for it', async (t) => {
  run('openssl', 'req -x509 -key root.key -days 90 -subj /CN=root -out renewed.pem');
  const faultAt = (days, signatures = 'require-trusted', anchors = ['root', 'renewed']) => {
    const station = new TestStation(
      {
        sources: [{ type: 'folder', path: folder, signatures }],
        policy: { trustAnchors: anchors.map((name) => join(folder, `${name}.pem`)) },
      },
      { startMs: sent + days * 86_400_000 },
    );
    return station.station.faults.active.find(({ id }) => id === 'trust-anchor');
  };
  t.equal(faultAt(59), undefined, 'a renewed anchor counts by its later certificate');
  t.match(faultAt(61), { severity: 'warning', summary: /"CN=root" expires on \d{4}-/ });
  t.match(faultAt(91), { severity: 'fault', summary: /expired on/ });
  t.match(faultAt(91, 'reject-invalid'), { severity: 'warning' });
  t.match(faultAt(1, 'log', ['renewed', 'middle']), { summary: /CN=middle/ });
});

t.test('each source’s policy decides what a signature means', async (t) => {
  const alerts = [cap({ sent }), SIGNED, SIGNED.replace('near', 'nean')];
  const airs = (policy, anchors) => alerts.map((xml) => judge(xml, anchors, policy).air);
  t.same(
    [airs('log'), airs('reject-invalid'), airs('require-trusted'), airs('require-trusted', ['middle'])],
    [
      [true, true, true],
      [true, true, false],
      [false, false, false],
      [false, true, false],
    ],
  );
});

t.test('only what was signed is acted on', async (t) => {
  const forged = /<info>.*<\/info>/s.exec(cap({ sent, description: 'Forged.' }))[0];
  const inSignature = judge(SIGNED.replace('</Signature>', `<Object>${forged}</Object></Signature>`), ['middle']);
  t.same([inSignature.signature, inSignature.text.includes('Forged')], ['valid', false]);
  t.equal(judge(SIGNED.replace('<info>', `${forged}<info>`)).signature, 'invalid');
  t.match(
    judge(sign(cap({ sent }).replace('<info>', '<info id="part">'), ['county'], '#part')).reason,
    /does not cover the whole alert/,
  );
  t.equal(
    judge(`<ns1:alerts xmlns:ns1="urn:feed">${SIGNED.replace(/<\?xml.*?>/, '')}</ns1:alerts>`, ['middle']).signature,
    'valid',
    'an alert is cut out of its wrapper',
  );
  t.equal(
    judge(Buffer.from(`\uFEFF${SIGNED.replaceAll('\n', '\r\n')}`, 'utf16le'), ['middle']).signature,
    'valid',
    'and its encoding and line ends do not matter',
  );
});

t.test('a changed alert gains nothing by carrying its own digest', async (t) => {
  const signed = /<alert[^]*<\/alert>/.exec(sign(cap({ sent, description: 'Take cover.' })))[0];
  const digestOf = (xml) =>
    createHash('sha256')
      .update(xml.replace(/<Signature[^]*<\/Signature>/, ''))
      .digest('base64');
  t.match(signed, digestOf(signed), 'it is sent in canonical form, as IPAWS does');
  const changed = signed.replace('Take cover.', 'All clear.');
  t.same(
    [
      signed,
      changed.replace(digestOf(signed), digestOf(changed)),
      changed.replace('<KeyInfo>', `<KeyInfo><KeyName>${digestOf(changed)}</KeyName>`),
    ].map((xml) => judge(xml, ['middle']).signature),
    ['valid', 'invalid', 'invalid'],
  );
});

t.test('once a sender’s template is known, each alert is still held to its key', async (t) => {
  const [first, second, other] = [
    ['One.', 'county'],
    ['Two.', 'county'],
    ['Two.', 'forged'],
  ].map(([description, key]) => /<alert[^]*<\/alert>/.exec(sign(cap({ id: 'same', sent, description }), [key]))[0]);
  const part = (xml, name) => new RegExp(`<${name}>[^<]+`).exec(xml)[0];
  const swap = (xml, name, from) => xml.replace(part(xml, name), part(from, name));
  const [learned, known] = [first, second].map((xml) => checkSignature(xml).signature);
  t.equal(known.certificates, learned.certificates, 'the second takes the quick way');
  t.match(judge(second, ['middle']), { signature: 'valid', text: /Two\./ });
  t.equal(judge(other, ['middle']).signature, 'untrusted', 'another signer is not taken for the known one');
  for (const [xml, reason] of [
    [swap(second, 'SignatureValue', first), /does not match its key/],
    [swap(second, 'DigestValue', first), /was changed after it was signed/],
    [swap(other, 'X509Certificate', second), /does not match its key/],
    [swap(second, 'X509Certificate', other), /does not match its key/],
    [second.replace(/(<SignatureValue>)([^<]+)(<.SignatureValue>)/, '$1$3$2'), /does not match its key/],
    [second.replace(/(<DigestValue>)([^<]+)(<.DigestValue>)/, '$1$3$2'), /was changed after it was signed/],
    [second.replace('URI=""', 'URI="#part"'), /does not cover the whole alert/],
  ])
    t.match(judge(xml, ['middle']), { signature: 'invalid', reason }, String(reason));
});

t.test('a forged copy that comes first does not make the real alert a duplicate', async (t) => {
  const station = new TestStation({}, { startMs: sent });
  t.same(
    [SIGNED.replace('near', 'nean'), SIGNED].map((xml) => station.send(xml).why),
    ['bad-signature', 'new'],
  );
});

t.test('every signed IPAWS file is intact, and invalid after one changed letter', shared.needed, async (t) => {
  const files = readdirSync(shared.path('cap')).filter((name) => /^ipaws-(?!feed-(atom|empty))/.test(name));
  t.equal(files.length, 11);
  for (const name of files) {
    const xml = readFileSync(shared.path(`cap/${name}`), 'utf8');
    t.same(
      [xml, xml, xml.replace('<sender>', '<sender>x')].map((text) => judge(text).signature),
      ['untrusted', 'untrusted', 'invalid'],
      name,
    );
  }
});
