import type { Hono } from "hono";
import type { Core } from "../../core.js";
import type { View } from "../../web/view.js";
import { explanationPage } from "./activity/explanation.js";
import { activityPage } from "./activity/log.js";
import { newClientPages } from "./clients/create.js";
import { editClientPages } from "./clients/edit.js";
import { clientListPage } from "./clients/list.js";
import type { Guarded } from "./guard.js";
import { keyPages } from "./keys.js";
import { overviewPage } from "./overview.js";
import { policyPage } from "./policy.js";
import { previewPage } from "./preview.js";
import { editRegionPages } from "./regions/edit.js";
import { regionListPage } from "./regions/list.js";
import { Routes } from "./routes.js";
import { scopePages } from "./scopes.js";
import { userActions } from "./users/actions.js";
import { editUserPage } from "./users/edit.js";
import { invitationPages } from "./users/invite.js";
import { userListPage } from "./users/list.js";
import { transferPages } from "./users/transfer.js";

const serverPages = [
  overviewPage,
  clientListPage,
  newClientPages,
  editClientPages,
  scopePages,
  keyPages,
  policyPage,
  previewPage,
  activityPage,
  explanationPage,
];

const accountPages = [
  userListPage,
  invitationPages,
  editUserPage,
  userActions,
  transferPages,
  regionListPage,
  editRegionPages,
];

/** Everything under /admin. A host that brings its own accounts gets no pages for users and regions. */
export function adminPages(core: Core, view: View): Hono<Guarded> {
  const routes = new Routes(core, view);
  for (const add of serverPages) add(routes, core);
  if (core.builtIn) for (const add of accountPages) add(routes, core.builtIn, core);
  return routes.app;
}
