import type { Context } from "hono";
import { excerpt } from "../activity/wording.js";
import { RequestError } from "./request-error.js";

const FORM_LIMIT_BYTES = 64 * 1024;

function repeated(name: string): RequestError {
  return new RequestError(
    {
      en: `The parameter ${excerpt(name, 40)} is repeated`,
      de: `Der Parameter ${excerpt(name, 40)} kommt mehrfach vor`,
    },
    400,
    { mend: "The app must send each parameter once. Look for one that is also part of a URL in its settings." },
  );
}

/** Undefined when the percent-encoding is broken or is not UTF-8. */
export function formDecoded(encoded: string): string | undefined {
  const spaced = encoded.includes("+") ? encoded.replaceAll("+", " ") : encoded;
  try {
    return spaced.includes("%") ? decodeURIComponent(spaced) : spaced;
  } catch {
    return undefined;
  }
}

/** A query or a form. Unlike `URLSearchParams`, it neither guesses at broken encoding nor picks one of two values. */
export class Params {
  private readonly values = new Map<string, string[]>();

  constructor(readonly encoded: string) {
    for (const pair of encoded.split("&")) {
      if (pair === "") continue;
      const equals = pair.indexOf("=");
      const name = formDecoded(equals < 0 ? pair : pair.slice(0, equals));
      const value = equals < 0 ? "" : formDecoded(pair.slice(equals + 1));
      if (name === undefined || value === undefined) {
        throw new RequestError(
          {
            en: "A parameter is not percent-encoded UTF-8",
            de: "Ein Parameter ist nicht als UTF-8 prozentkodiert",
          },
          400,
          { mend: "The app must percent-encode each value: a % in a secret becomes %25." },
        );
      }
      const earlier = this.values.get(name);
      if (earlier) earlier.push(value);
      else this.values.set(name, [value]);
    }
  }

  /** RFC 6749 §3.1: an empty value counts as none, and a repeated parameter is an error. */
  get(name: string): string | undefined {
    const values = this.values.get(name);
    if (values && values.length > 1) throw repeated(name);
    return values?.[0] || undefined;
  }

  /** A form field as it was typed. */
  text(name: string): string {
    return this.get(name) ?? "";
  }

  all(name: string): string[] {
    return this.values.get(name)?.filter((value) => value !== "") ?? [];
  }

  /** Even when it is empty. */
  has(name: string): boolean {
    return this.values.has(name);
  }

  refuseRepeats(repeatable?: string): this {
    for (const [name, values] of this.values) if (values.length > 1 && name !== repeatable) throw repeated(name);
    return this;
  }
}

export function readQuery(c: Context): Params {
  const start = c.req.url.indexOf("?");
  return new Params(start < 0 ? "" : c.req.url.slice(start + 1));
}

function tooLarge(limit: number): RequestError {
  const size = `${limit / 1024} KiB`;
  return new RequestError({ en: `The request is larger than ${size}`, de: `Die Anfrage ist größer als ${size}` }, 413, {
    mend: "Send less.",
  });
}

function cutShort(): never {
  throw new RequestError({ en: "The request was cut short", de: "Die Anfrage kam nicht vollständig an" }, 400, {
    mend: "Send it again. If it persists, look at the proxy's limits.",
  });
}

/** The body, read no further than `limit` bytes. */
export async function readBytes(c: Context, limit: number): Promise<Buffer> {
  if (Number(c.req.header("content-length")) > limit) throw tooLarge(limit);
  const reader = c.req.raw.body?.getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; reader; ) {
    const { done, value } = await reader.read().catch(cutShort);
    if (done) break;
    size += value.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(value);
  }
  return Buffer.concat(chunks);
}

async function readText(c: Context, limit: number): Promise<string> {
  // A declared length bounds the body, and reading it whole spares a stream.
  if (!(Number(c.req.header("content-length")) <= limit)) return (await readBytes(c, limit)).toString();
  const text = await c.req.raw.text().catch(cutShort);
  if (text.length > limit) throw tooLarge(limit);
  return text;
}

export function hasFormBody(c: Context): boolean {
  return /^application\/x-www-form-urlencoded\s*(;|$)/i.test(c.req.header("content-type") ?? "");
}

export async function readForm(c: Context): Promise<Params> {
  const text = await readText(c, FORM_LIMIT_BYTES);
  if (text === "" || hasFormBody(c)) return new Params(text);
  throw new RequestError(
    {
      en: "The body must be a form: Content-Type application/x-www-form-urlencoded",
      de: "Die Anfrage muss ein Formular sein: Content-Type application/x-www-form-urlencoded",
    },
    400,
    {
      cause: `The body's type is ${excerpt(c.req.header("content-type") ?? "not given")}`,
      mend: "The app must send a URL-encoded form, not JSON or multipart.",
    },
  );
}
