export interface Finding {
  check: "settings" | "database" | "keys" | "issuer" | "proxy" | "mail";
  /** A failure stops Portico or one of its features from working. A warning deserves a look. */
  status: "ok" | "warning" | "failure";
  message: string;
}

export type Verdict = Omit<Finding, "check">;

export const ok = (message: string): Verdict => ({ status: "ok", message });
export const warning = (message: string): Verdict => ({ status: "warning", message });
export const failure = (message: string): Verdict => ({ status: "failure", message });
