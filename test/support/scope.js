/** Runs `work` with a stand-in for a test, so that the helpers here can be used outside tap, and then cleans up after it. */
export async function withScope(work) {
  const cleanUps = [];
  try {
    return await work({ teardown: (cleanUp) => cleanUps.push(cleanUp) });
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}
