/** The part of 47 CFR 11.35(d) that needs no dictionary. */
const STRONG_LENGTH = 15;

export function lengthProblem(password: string): string | undefined {
  const { length } = [...password.normalize('NFKC')];
  return length < STRONG_LENGTH
    ? `The password needs at least ${STRONG_LENGTH} characters, and has ${length}.`
    : undefined;
}
