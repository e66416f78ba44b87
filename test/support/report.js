/** tap's reporter: a line for each file as it ends, each failure in full, and what was skipped and why. It is plain text. */
import { Transform } from 'node:stream';
import { Parser } from 'tap-parser';

const indent = (text) => text.trimEnd().replace(/^/gm, '    ');

export default class Report extends Transform {
  #parser = new Parser();
  #passed = 0;
  #failed = [];
  /** The names of the skipped tests, by their reason. */
  #skipped = new Map();

  constructor() {
    super();
    this.#parser.on('result', (point) => this.#count(point));
    this.#parser.on('assert', ({ ok, skip, name, time }) =>
      this.push(`${skip ? 'skip  ' : ok ? 'ok    ' : 'FAILED'} ${name} (${Math.round((time ?? 0) / 1000)} s)\n`),
    );
    this.#parser.on('bailout', (reason) => this.push(`The run was stopped: ${reason}\n`));
    this.#watch(this.#parser);
  }

  /** A failure is shown where it began. A file that crashed or hung has no failed check, and so is shown itself. */
  #watch(parser) {
    let failedBefore = 0;
    let thrown = '';
    parser.on('child', (child) => {
      failedBefore = this.#failed.length;
      thrown = '';
      child.on('comment', (line) => (thrown += /^# thrown: (.*\n)/.exec(line)?.[1] ?? ''));
      this.#watch(child);
    });
    parser.prependListener('assert', ({ ok, skip, todo, closingTestPoint, fullname, diag }) => {
      if (ok || skip || todo || (closingTestPoint && this.#failed.length > failedBefore)) return;
      this.#failed.push(fullname);
      const details = Object.entries(diag ?? {}).filter(([key]) => !['at', 'env', 'stdio'].includes(key));
      const lines = details.map(
        ([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
      );
      this.push(`\nnot ok: ${fullname}\n${indent([...lines, thrown].join('\n'))}\n\n`);
    });
  }

  #count({ ok, skip, fullname }) {
    if (skip) this.#skipped.set(skip, [...(this.#skipped.get(skip) ?? []), fullname]);
    else if (ok) this.#passed++;
  }

  _transform(chunk, _encoding, done) {
    this.#parser.write(chunk);
    done();
  }

  _flush(done) {
    this.#parser.end();
    for (const [reason, names] of this.#skipped)
      this.push(`\nSkipped, because ${reason}:\n${indent(names.join('\n'))}\n`);
    if (this.#failed.length > 0) this.push(`\nFailed:\n${indent(this.#failed.join('\n'))}\n`);
    const skipped = [...this.#skipped.values()].flat().length;
    done(null, `\n${this.#passed} passed, ${this.#failed.length} failed, ${skipped} skipped\n`);
  }
}
