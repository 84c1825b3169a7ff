import { Hono } from "hono";
import type { Core } from "../../core.js";
import { factorRoutes } from "../factors/routes.js";
import type { View } from "../view.js";
import { accountRoutes } from "./account.js";
import { choosePasswordRoutes } from "./choose-password.js";
import { confirmEmailRoutes } from "./confirm-email.js";
import { forgotPasswordRoutes } from "./forgot-password.js";
import { homeRoutes } from "./home.js";
import { loginRoutes } from "./login.js";
import { setupRoutes } from "./setup.js";

/** The pages of the built-in accounts. There are none when a host brings its own users. */
export function accountPages(core: Core, view: View): Hono {
  const app = new Hono();
  if (!core.builtIn || !core.factors) return app;
  const parts = { core, view, accounts: core.builtIn };
  homeRoutes(app, parts);
  setupRoutes(app, parts);
  loginRoutes(app, parts);
  forgotPasswordRoutes(app, parts);
  choosePasswordRoutes(app, parts, "invitation");
  choosePasswordRoutes(app, parts, "reset");
  accountRoutes(app, parts);
  confirmEmailRoutes(app, parts);
  factorRoutes(app, { ...parts, factors: core.factors });
  return app;
}
