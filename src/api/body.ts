import * as z from "zod";
import { HttpStatus } from "./http-status.js";
import { violationsOf } from "./models/violations.js";
import { requestParser } from "./models/wire.js";
import { mayBeAbsent, type Type } from "./models/zod-tree.js";
import { ApiError, badRequest, unprocessable } from "./problem.js";

export const DEFAULT_MAX_BODY_BYTES = 1024 * 1024;
const MAX_DEPTH = 32;
// A megabyte of "{}," has more violations than fit in memory. Such bodies are not examined to the end.
const MAX_VALUES_FULLY_EXAMINED = 10_000;
const MAX_VIOLATIONS = 1000;
const CUT_SHORT = "The request body is not valid. It is large, so not every violation is listed";

const JSON_TYPE = /^application\/json\s*(?:;|$)/i;
const FOREIGN_CHARSET = /;\s*charset=(?!"?utf-?8"?\s*(?:;|$))/i;
const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Makes the function that reads and validates a route's JSON body. */
export function bodyReader(type: Type, maxBytes: number): (request: Request) => Promise<unknown> {
  const parser = requestParser(type);
  const optional = mayBeAbsent(type, "request");
  return async (request) => {
    const contentType = request.headers.get("content-type");
    if (contentType !== null || !optional) requireJson(contentType, request.headers.get("content-encoding"));
    let bytes: ArrayBuffer | Uint8Array;
    try {
      bytes = await readBytes(request, maxBytes);
    } catch (error) {
      // A body that the host has already consumed is the host's mistake; a broken connection is the client's.
      if (error instanceof ApiError || (error instanceof TypeError && /unusable|locked/i.test(error.message)))
        throw error;
      badRequest("The request body could not be read to its end");
    }
    if (bytes.byteLength > maxBytes) throw tooLarge(maxBytes);
    if (optional && bytes.byteLength === 0) return validate(parser(), undefined);
    if (contentType === null) requireJson(contentType, null);
    return validate(parser(), parseJson(bytes));
  };
}

function requireJson(contentType: string | null, encoding: string | null): void {
  if (
    contentType !== "application/json" &&
    (!JSON_TYPE.test(contentType ?? "") || FOREIGN_CHARSET.test(`${contentType}`))
  ) {
    throw new ApiError(HttpStatus.UnsupportedMediaType, "The Content-Type must be application/json, in UTF-8");
  }
  if (encoding !== null && encoding.toLowerCase() !== "identity") {
    throw new ApiError(HttpStatus.UnsupportedMediaType, "The request body must not have a Content-Encoding");
  }
}

function tooLarge(maxBytes: number): ApiError {
  return new ApiError(HttpStatus.ContentTooLarge, `The request body is larger than ${maxBytes} bytes`);
}

function readBytes(request: Request, maxBytes: number): Promise<ArrayBuffer | Uint8Array> {
  const declared = request.headers.get("content-length");
  if (declared === null || request.headers.get("transfer-encoding") !== null) return readStream(request, maxBytes);
  if (!/^\d+$/.test(declared)) badRequest("The Content-Length is not a number");
  if (Number(declared) > maxBytes) throw tooLarge(maxBytes);
  // The HTTP server holds the body to its declared length, and this way is much faster than a stream.
  return request.arrayBuffer();
}

async function readStream(request: Request, maxBytes: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  // Cancelling would close the connection before the client has its answer.
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.byteLength;
    if (size > maxBytes) throw tooLarge(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function parseJson(bytes: ArrayBuffer | Uint8Array): unknown {
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch (error) {
    badRequest(error instanceof SyntaxError ? "The request body is not JSON" : "The request body is not UTF-8");
  }
}

/** Counts the values, refuses deep nesting, and drops `__proto__`, which `z.unknown()` would let through. */
function survey(value: unknown, depth: number): number {
  if (typeof value !== "object" || value === null) return 1;
  if (depth > MAX_DEPTH) badRequest(`The request body is nested more than ${MAX_DEPTH} levels deep`);
  let count = 1;
  if (Array.isArray(value)) {
    for (const item of value) count += survey(item, depth + 1);
    return count;
  }
  const object = value as Record<string, unknown>;
  for (const key in object) {
    count += survey(object[key], depth + 1);
    if (key === "__proto__") delete object[key];
  }
  return count;
}

function validate(parser: Type, value: unknown): unknown {
  const abortEarly = survey(value, 1) > MAX_VALUES_FULLY_EXAMINED;
  let result: z.ZodSafeParseResult<unknown>;
  try {
    result = z.safeParse(parser, value, abortEarly ? ({ abortEarly } as object) : undefined);
  } catch (error) {
    // Zod spreads a child's issues into a call, which overflows the stack at about 100,000 of them.
    if (!abortEarly || !(error instanceof RangeError) || !error.message.includes("call stack")) throw error;
    unprocessable([{ propertyPath: "", title: "There are too many violations to list" }], CUT_SHORT);
  }
  if (result.success) return result.data;
  const violations = violationsOf(result.error.issues, MAX_VIOLATIONS + 1);
  const cutShort = abortEarly || violations.length > MAX_VIOLATIONS;
  unprocessable(violations.slice(0, MAX_VIOLATIONS), cutShort ? CUT_SHORT : undefined);
}
