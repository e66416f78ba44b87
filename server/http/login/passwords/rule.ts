/**
 * 47 CFR 11.35(d): at least 15 characters, with no dictionary words. The dictionaries are large and slow to load, so
 * only a thread of its own or a command imports this.
 */
import { ZxcvbnFactory } from '@zxcvbn-ts/core';
import * as common from '@zxcvbn-ts/language-common';
import * as english from '@zxcvbn-ts/language-en';
import { randomCode } from '../typed-code.js';
import { lengthProblem } from './length.js';

/** zxcvbn's time grows steeply with length, and a password that is weak this far is a poor one anyway. */
const ESTIMATED_LENGTH = 64;
const LEAST_GUESSES_LOG10 = 12;
/** Nearly every short string is in some dictionary, so a short word counts only if it is among the commonest. */
const COMMON_RANK = 5000;
const ANY_WORD_LENGTH = 6;
const DISGUISED_LENGTH = 5;
const LONGEST_WORD = 24;
/** No vowels, so that it spells nothing, and nothing that is mistaken for another sign. */
const SUGGESTED_LETTERS = '23456789bcdfghjkmnpqrstvwxz';

const dictionary = { ...common.dictionary, ...english.dictionary };
const zxcvbn = new ZxcvbnFactory({ dictionary, graphs: common.adjacencyGraphs, maxLength: ESTIMATED_LENGTH });
const WORDS = new Set(
  Object.values(dictionary).flatMap((words) =>
    words.map(String).filter((word, rank) => word.length >= ANY_WORD_LENGTH || rank < COMMON_RANK),
  ),
);

/** What is wrong with a password for this user, in a sentence that does not repeat any of it. */
export function problemOf(typed: string, userName: string): string | undefined {
  const password = typed.normalize('NFKC');
  const tooShort = lengthProblem(password);
  if (tooShort) return tooShort;
  if (userName.length >= 3 && password.toLowerCase().includes(userName.toLowerCase()))
    return 'The password must not contain the user’s name.';
  if (hasPlainWords(password)) return 'The password must not contain dictionary words or names.';
  const { sequence, guessesLog10 } = zxcvbn.check(password, [userName, 'capstan']);
  if (guessesLog10 < LEAST_GUESSES_LOG10)
    return 'The password is too easy to guess. Avoid repeats, dates and runs such as abc, 123 or qwerty.';
  if (sequence.some(({ pattern, token }) => pattern === 'dictionary' && token.length >= DISGUISED_LENGTH))
    return 'The password must not contain dictionary words, even backward or with signs in place of letters.';
  return undefined;
}

/** 95 bits, in groups that can be read over the phone. */
export function suggestPassword(userName: string): string {
  for (;;) {
    const password = randomCode(5, SUGGESTED_LETTERS);
    if (!problemOf(password, userName)) return password;
  }
}

/**
 * zxcvbn reports only the cheapest way to guess, which passes over a word among random characters. A password manager's
 * output holds short words by chance, so those count only if written as words are, and three letters only in bulk.
 */
function hasPlainWords(password: string): boolean {
  const inShortWords = new Set<number>();
  for (let start = 0; start < password.length; start++)
    for (let length = 3; length <= Math.min(LONGEST_WORD, password.length - start); length++) {
      const piece = password.slice(start, start + length);
      if (!/^[a-z]+$/i.test(piece)) break;
      if (!WORDS.has(piece.toLowerCase())) continue;
      if (length < ANY_WORD_LENGTH && !/^(.[a-z]+|[A-Z]+)$/.test(piece)) continue;
      if (length > 3) return true;
      for (let at = start; at < start + length; at++) inShortWords.add(at);
    }
  return inShortWords.size > password.length / 2;
}
