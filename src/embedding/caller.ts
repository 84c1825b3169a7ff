/** What travels beside a request, as Hono's `env`. */
export interface Caller {
  /** The request as the host's framework knows it, for the host's own functions. */
  hostRequest: unknown;
  remoteAddress: string | undefined;
}

export type Handler = (request: Request, caller: Caller) => Promise<Response>;
