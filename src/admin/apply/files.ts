import { createPublicKey } from "node:crypto";
import { readFileSync } from "node:fs";
import type { PublicKeySet } from "../../clients/client.js";
import { InputError, messageOf } from "../../config/errors.js";
import type { Text } from "../../config/language.js";

const faults: Record<string, Text> = {
  ENOENT: { en: "there is no such file or folder", de: "die Datei oder der Ordner fehlt" },
  EISDIR: { en: "this is a folder, not a file", de: "das ist ein Ordner, keine Datei" },
  EEXIST: { en: "it exists already; choose another name", de: "das gibt es schon; bitte anders benennen" },
  EACCES: { en: "you lack the permission", de: "die Berechtigung fehlt" },
  ERR_ENCODING_INVALID_ENCODED_DATA: { en: "save it as UTF-8", de: "bitte als UTF-8 speichern" },
};

export function fileFault(path: string, error: unknown): Text {
  const { en, de } = faults[(error as NodeJS.ErrnoException).code ?? ""] ?? {
    en: messageOf(error),
    de: messageOf(error),
  };
  return { en: `${path}: ${en}`, de: `${path}: ${de}` };
}

const encodingsByMark: Record<string, string> = { fffe: "utf-16le", feff: "utf-16be" };

/** UTF-8, or UTF-16 as Windows saves it. A fault is reported at `field`. */
export function readTextFile(path: string, field: string): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(encodingsByMark[bytes.toString("hex", 0, 2)] ?? "utf-8", { fatal: true }).decode(bytes);
  } catch (error) {
    throw InputError.at(field, fileFault(path, error));
  }
}

/** From a JWKS, a single JWK or PEM. The client registry checks the keys themselves. */
export function readPublicKeys(path: string): PublicKeySet {
  const text = readTextFile(path, "jwks");
  if (text.includes("PRIVATE KEY-----")) {
    throw InputError.at("jwks", {
      en: `${path} holds a private key. Give the public one: openssl pkey -pubout`,
      de: `${path} enthält einen privaten Schlüssel. Bitte den öffentlichen angeben: openssl pkey -pubout`,
    });
  }
  try {
    const blocks = text.match(/-----BEGIN [^-]+-----[^-]+-----END [^-]+-----/g);
    if (blocks) return { keys: blocks.map((pem) => createPublicKey(pem).export({ format: "jwk" })) };
    const json = JSON.parse(text);
    return "keys" in json ? json : { keys: [json] };
  } catch {
    throw InputError.at("jwks", {
      en: `${path} is neither a JWKS, a JWK nor a public key in PEM`,
      de: `${path} ist weder ein JWKS noch ein JWK noch ein öffentlicher Schlüssel im PEM-Format`,
    });
  }
}
