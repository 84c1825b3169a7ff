import * as z from "zod";
import { HttpStatus, statusPhrase } from "../http-status.js";
import { model } from "../models/model.js";
import type { Type } from "../models/zod-tree.js";
import type { Route } from "../route.js";
import type { JsonSchema } from "./describers.js";

const problemMembers = {
  type: z.string().meta({ example: "about:blank" }),
  title: z.string().describe("The name of the status"),
  status: z.int().min(400).max(599),
  detail: z.string().describe("What went wrong"),
};

const Problem = model("ProblemDetails", z.object(problemMembers).describe("An RFC 9457 problem document"));

const violation = z.object({ propertyPath: z.string().meta({ example: "helpers[1].name" }), title: z.string() });

const ValidationProblem = model(
  "ValidationProblemDetails",
  z.object({ ...problemMembers, violations: z.array(violation) }).describe("A problem document that lists violations"),
);

const TokenError = model(
  "BearerTokenError",
  z
    .object({
      error: z.enum(["error_access_denied", "invalid_token", "insufficient_scope"]),
      error_description: z.string(),
    })
    .describe("Why the access token does not do"),
);

const PROBLEM_JSON = "application/problem+json";
const RETRY_AFTER = { "Retry-After": { description: "Seconds to wait", schema: { type: "integer" } } };
const CHALLENGE = { "WWW-Authenticate": { description: "The RFC 6750 challenge", schema: { type: "string" } } };

interface Outcome {
  readonly status: number;
  readonly reason: string;
  readonly content: Readonly<Record<string, Type>>;
  readonly headers?: object;
}

function problem(status: number, reason: string, headers?: object): Outcome {
  const type = status === HttpStatus.UnprocessableContent ? ValidationProblem : Problem;
  return { status, reason, content: { [PROBLEM_JSON]: type }, headers };
}

function tokenError(status: number, reason: string): Outcome {
  return { status, reason, content: { "application/json": TokenError }, headers: CHALLENGE };
}

/** What each step of a request can answer, given what the route declares. */
function impliedOutcomes(route: Route, queryErrorStatus: number): Outcome[] {
  const { query = {}, body, returns } = route.declaration;
  const closed = route.access !== "public";
  const outcomes: (Outcome | false | undefined)[] = [
    {
      status: route.status,
      reason: statusPhrase(route.status),
      content: returns ? { "application/json": returns } : {},
    },
    route.parameters.length > 0 && problem(HttpStatus.NotFound, "There is nothing at this path"),
    route.rateLimit && problem(HttpStatus.TooManyRequests, "Too many requests", RETRY_AFTER),
    closed && tokenError(HttpStatus.Unauthorized, "The access token is missing, invalid or expired"),
    closed && problem(HttpStatus.ServiceUnavailable, "The token cannot be checked right now", RETRY_AFTER),
    route.scopes.length > 0 && tokenError(HttpStatus.Forbidden, "The token lacks a scope"),
    route.refusesMachines && tokenError(HttpStatus.Forbidden, "The token has no user"),
    Object.keys(query).length > 0 && problem(queryErrorStatus, "A query parameter is missing or invalid"),
    body && problem(HttpStatus.UnsupportedMediaType, "The Content-Type is not application/json"),
    body && problem(HttpStatus.ContentTooLarge, "The body is too large"),
    body && problem(HttpStatus.BadRequest, "The body is not JSON"),
    body && problem(HttpStatus.UnprocessableContent, "The body is not valid"),
    route.permits.length > 0 && problem(HttpStatus.Forbidden, "Not permitted"),
  ];
  return outcomes.filter((outcome) => typeof outcome === "object");
}

/** An operation's `responses`: the implied ones, and the declared ones, whose descriptions win. */
export function describeResponses(
  route: Route,
  queryErrorStatus: number,
  schemaOf: (type: Type) => JsonSchema,
): Record<number, object> {
  const declared = { ...route.controller.responses, ...route.declaration.responses };
  const outcomes = impliedOutcomes(route, queryErrorStatus);
  for (const [key, reason] of Object.entries(declared)) {
    const status = Number(key);
    if (status >= 400 && status <= 599) outcomes.push(problem(status, reason));
    else if (status !== route.status && route.declaration.responses?.[status] !== undefined) {
      throw new Error(`\`responses\` lists ${key}, which is neither an error nor the route's status ${route.status}`);
    }
  }

  const responses: Record<number, object> = {};
  for (const status of new Set(outcomes.map((outcome) => outcome.status))) {
    const ways = outcomes.filter((outcome) => outcome.status === status);
    const headers = ways.flatMap((way) => Object.entries(way.headers ?? {}));
    const content = ways.flatMap((way) => Object.entries(way.content));
    responses[status] = {
      description: declared[status] ?? ways.map((way) => way.reason).join(". "),
      ...(headers.length > 0 && { headers: Object.fromEntries(headers) }),
      ...(content.length > 0 && {
        content: Object.fromEntries(content.map(([mediaType, type]) => [mediaType, { schema: schemaOf(type) }])),
      }),
    };
  }
  return responses;
}
