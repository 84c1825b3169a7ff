/** The status codes that an API is likely to declare, by their names in RFC 9110 and RFC 6585. */
export const HttpStatus = {
  Ok: 200,
  Created: 201,
  Accepted: 202,
  NoContent: 204,
  BadRequest: 400,
  Unauthorized: 401,
  PaymentRequired: 402,
  Forbidden: 403,
  NotFound: 404,
  MethodNotAllowed: 405,
  NotAcceptable: 406,
  Conflict: 409,
  Gone: 410,
  PreconditionFailed: 412,
  ContentTooLarge: 413,
  UnsupportedMediaType: 415,
  UnprocessableContent: 422,
  PreconditionRequired: 428,
  TooManyRequests: 429,
  InternalServerError: 500,
  NotImplemented: 501,
  BadGateway: 502,
  ServiceUnavailable: 503,
  GatewayTimeout: 504,
} as const;

const PHRASES = new Map<number, string>(
  Object.entries(HttpStatus).map(([name, status]) => [status, name.replace(/(?<=.)[A-Z]/g, " $&")]),
).set(HttpStatus.Ok, "OK");

export function statusPhrase(status: number): string {
  return PHRASES.get(status) ?? `Status ${status}`;
}
