import type { Context } from "hono";
import { DAY, SECOND } from "../config/clock.js";
import type { Cookies } from "../http/cookies.js";
import type { Sealer } from "../keys/sealer.js";
import { randomToken, sameSecret } from "../keys/secrets.js";
import type { UserRow } from "../store/users.js";

const COOKIE = "known";
const ID_BYTES = 12;
const ID_LENGTH = 16;
const MOST_ACCOUNTS = 5;

type Holder = Pick<UserRow, "sub" | "passwordVersion">;

/** OWASP's device cookie: proof that this browser has signed in to an account. It opens nothing by itself. */
export class KnownDevices {
  constructor(
    private readonly cookies: Cookies,
    private readonly sealer: Sealer,
  ) {}

  idOf(c: Context, holder: Holder): string | undefined {
    const ownMark = this.marks(c).find((mark) => sameSecret(mark, this.mark(mark.slice(0, ID_LENGTH), holder)));
    return ownMark?.slice(0, ID_LENGTH);
  }

  remember(c: Context, holder: Holder): void {
    const mark = this.mark(this.idOf(c, holder) ?? randomToken(ID_BYTES), holder);
    const marks = [mark, ...this.marks(c).filter((other) => other !== mark)].slice(0, MOST_ACCOUNTS);
    this.cookies.set(c, COOKIE, marks.join("."), (365 * DAY) / SECOND);
  }

  private marks(c: Context): string[] {
    return this.cookies.get(c, COOKIE)?.split(".", MOST_ACCOUNTS) ?? [];
  }

  /** Tied to the password, or whoever knew the old one could have laid in a stock of marks to guess the new one with. */
  private mark(id: string, { sub, passwordVersion }: Holder): string {
    return id + this.sealer.mac("known device", `${id} ${sub} ${passwordVersion}`);
  }
}
