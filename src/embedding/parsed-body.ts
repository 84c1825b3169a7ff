import { ConfigurationError } from "../config/errors.js";

/** Undoes a form parser. What was repeated is repeated again, so that it is still refused. */
function fieldsOf(name: string, value: unknown): [string, string][] {
  // A list of one can only have been written with brackets.
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(value.length > 1 ? name : `${name}[]`, item));
  if (typeof value !== "object" || value === null) return [[name, String(value ?? "")]];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(name ? `${name}[${key}]` : key, inner));
}

function jsonOf(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // Parsed JSON fails to be written only when it is nested thousands deep. This much is refused just the same.
    return "[".repeat(100) + "]".repeat(100);
  }
}

function encoded(parsed: unknown, contentType: string): string | Uint8Array | FormData {
  if (typeof parsed === "string" || parsed instanceof Uint8Array) return parsed;
  if (parsed instanceof ArrayBuffer) return new Uint8Array(parsed);
  const isForm = /^application\/x-www-form-urlencoded\b/i.test(contentType);
  if (parsed instanceof FormData) {
    return isForm ? String(new URLSearchParams([...parsed] as [string, string][])) : parsed;
  }
  if (parsed !== undefined && isForm) return String(new URLSearchParams(fieldsOf("", parsed)));
  if (parsed !== undefined && /^[^;]*[/+]json\b/i.test(contentType)) return jsonOf(parsed);
  throw new ConfigurationError("The host has read the request's body and not kept it. Mount Portico before that step.");
}

/** The request again, after the host's body parser has used up its body and made `parsed` of it. */
export function withParsedBody({ url, method, headers: given }: Request, parsed: unknown): Request {
  const headers = new Headers([...given]);
  const body = encoded(parsed, headers.get("content-type") ?? "");
  for (const name of ["content-length", "content-encoding", "transfer-encoding"]) headers.delete(name);
  // It gets a new boundary.
  if (body instanceof FormData) headers.delete("content-type");
  return new Request(url, { method, headers, body });
}

export function mayHaveBody(method: string): boolean {
  return method !== "GET" && method !== "HEAD";
}
