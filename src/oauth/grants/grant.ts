import type { Context } from "hono";
import type { Client } from "../../clients/client.js";
import type { Params } from "../../http/params.js";
import { missingParameter, type Trace } from "../errors.js";
import type { ProtocolParts } from "../parts.js";
import type { TokenResponse } from "../tokens.js";

export interface TokenRequest {
  c: Context;
  /** Authenticated, active, and allowed this grant type. */
  client: Client;
  params: Params;
  trace: Trace;
}

/** A grant validates and decides before it writes: a refusal spends nothing. */
export type Grant = (parts: ProtocolParts, request: TokenRequest) => Promise<TokenResponse>;

export function requiredParameter(params: Params, name: string): string {
  const value = params.get(name);
  if (value === undefined) throw missingParameter(name);
  return value;
}
