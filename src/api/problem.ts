import { HttpStatus, statusPhrase } from "./http-status.js";

/** One thing that is wrong with a request body. */
export interface Violation {
  /** Where, as in `helpers[1].name`. Empty for the body as a whole. */
  readonly propertyPath: string;
  readonly title: string;
}

export interface ApiErrorOptions {
  /** Seconds, sent as `Retry-After`. */
  retryAfter?: number;
  headers?: Readonly<Record<string, string>>;
  /** Further members of the problem document. */
  extensions?: Readonly<Record<string, unknown>>;
}

/** An answer other than success. Throw it from a handler or a `permit`: the caller gets an RFC 9457 problem document. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;
  readonly #options: ApiErrorOptions;

  constructor(status: number, detail: string = statusPhrase(status), options: ApiErrorOptions = {}) {
    super(detail);
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`An ApiError needs a status from 400 to 599, not ${status}`);
    }
    this.status = status;
    this.#options = options;
  }

  /** The same answer with further headers or members. */
  with({ headers, extensions }: Omit<ApiErrorOptions, "retryAfter">): ApiError {
    return new ApiError(this.status, this.message, {
      ...this.#options,
      headers: { ...this.#options.headers, ...headers },
      extensions: { ...this.#options.extensions, ...extensions },
    });
  }

  /** The headers of the answer. */
  get headers(): Record<string, string> {
    const { retryAfter, headers = {} } = this.#options;
    return {
      "content-type": "application/problem+json",
      ...(retryAfter === undefined ? {} : { "retry-after": String(Math.ceil(retryAfter)) }),
      ...inLowerCase(headers),
    };
  }

  /** The body of the answer. */
  toJSON(): Record<string, unknown> {
    const { status, message } = this;
    const members = { type: "about:blank", title: statusPhrase(status), status, detail: message };
    // Twice: the standard members come first, and no extension replaces them.
    return { ...members, ...this.#options.extensions, ...members };
  }
}

/** Headers whose names differ only by case would be joined, not replaced. */
export function inLowerCase(headers: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, text]) => [name.toLowerCase(), text]));
}

/** Throws a 400: the request breaks a rule that its schema cannot state. */
export function badRequest(detail: string): never {
  throw new ApiError(HttpStatus.BadRequest, detail);
}

/** Throws a 403. */
export function forbidden(detail = "Not permitted"): never {
  throw new ApiError(HttpStatus.Forbidden, detail);
}

/** Throws a 404. */
export function notFound(detail?: string): never {
  throw new ApiError(HttpStatus.NotFound, detail);
}

/** Throws a 409. */
export function conflict(detail: string): never {
  throw new ApiError(HttpStatus.Conflict, detail);
}

/** Throws a 422 in the form that a failed schema gives. */
export function unprocessable(violations: readonly Violation[], detail = "The request body is not valid"): never {
  throw new ApiError(HttpStatus.UnprocessableContent, detail, { extensions: { violations } });
}
