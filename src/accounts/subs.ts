import { randomInt } from "node:crypto";

/** Safe in a URL's path. With no colon or space, it can be neither `client:…` nor another kind of actor. */
export function isSub(text: string): boolean {
  return /^\w[\w.~-]{0,254}$/.test(text);
}

/** Letters that lose their sound, or everything, when their accent is taken off. */
const spelledOut: Record<string, string> = {
  ä: "ae",
  ö: "oe",
  ü: "ue",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "oe",
  ð: "d",
  đ: "d",
  þ: "th",
  ł: "l",
  ı: "i",
};

/** `Jürgen M` gives `juergen-m`. */
function readableSub(username: string): string | undefined {
  const letters = [...username.normalize("NFKC").toLowerCase()].map((letter) => spelledOut[letter] ?? letter);
  const words = letters
    .join("")
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .slice(0, 64)
    .match(/[a-z0-9]+/g);
  const sub = words?.join("-");
  // The digit left of `李雷1` says nothing of the name, and may be another user's id in a later import.
  return /\p{L}/u.test(username) && !/[a-z]/.test(sub ?? "") ? undefined : sub;
}

/** The subs to try for a new user, best first. It never ends. */
export function* subCandidates(username: string): Generator<string, never> {
  const readable = readableSub(username);
  if (readable) {
    yield readable;
    for (let number = 2; number < 10; number++) yield `${readable}-${number}`;
  }
  // Counting on would take longer with each namesake. A bare "user" is a name that some apps reserve.
  for (;;) yield `${readable ?? "user"}-${randomInt(10_000_000, 100_000_000)}`;
}
