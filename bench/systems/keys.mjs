import { generateKeyPairSync } from "node:crypto";

const encodings = {
  publicKeyEncoding: { type: "spki", format: "pem" },
  privateKeyEncoding: { type: "pkcs8", format: "pem" },
};

/** One run's keys, for every server that can be given some. */
export const keys = {
  RS256: generateKeyPairSync("rsa", { modulusLength: 2048, ...encodings }),
  ES256: generateKeyPairSync("ec", { namedCurve: "P-256", ...encodings }),
};
