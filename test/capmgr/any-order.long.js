/** The same properties, over many more cases. */
process.env.RUNS ??= '150';
await import('./any-order.test.js');
