// What runs in the browser. Swagger UI's own redirect page is not used: it needs `window.opener`, which an issuer's
// Cross-Origin-Opener-Policy cuts, and it goes on with a code whose `state` is wrong.

export const REDIRECT_PAGE = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Back to the API reference</title><link rel="icon" href="data:,"></head>
<body><main><h1>Back to the API reference</h1><p>You can close this tab.</p></main>
<script src="oauth2-redirect.js"></script></body>
</html>
`;

export const REDIRECT_SCRIPT = `"use strict";
new BroadcastChannel(location.pathname).postMessage(location.search);
history.replaceState(null, "", location.pathname);
window.close();
`;

export const REFERENCE_SCRIPT = `"use strict";
const root = document.getElementById("reference");
const settings = JSON.parse(root.dataset.settings);

const dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.onchange();

const ui = SwaggerUIBundle({
  domNode: root,
  url: settings.documentPath,
  oauth2RedirectUrl: location.origin + settings.redirectPath,
  validatorUrl: null,
  deepLinking: true,
  syntaxHighlight: false,
  // Swagger UI puts this link inside a button, which assistive technology cannot present.
  plugins: [({ React }) => ({ components: { DeepLink: ({ text }) => React.createElement("span", null, text) } })],
  requestInterceptor(request) {
    // It would make the token request need a CORS preflight.
    delete request.headers["X-Requested-With"];
    return request;
  },
  onComplete() {
    const flow = ["components", "securitySchemes", "oauth2", "flows", "authorizationCode", "scopes"];
    ui.initOAuth({
      clientId: settings.clientId,
      scopes: ui.specSelectors.specJson().getIn(flow)?.keySeq().toArray(),
      usePkceWithAuthorizationCodeGrant: true,
      additionalQueryStringParams: settings.resource ? { resource: settings.resource } : undefined,
    });
  },
});

new BroadcastChannel(settings.redirectPath).onmessage = ({ data }) => {
  const answer = new URLSearchParams(data);
  const pending = window.swaggerUIRedirectOauth2;
  // Swagger UI does not encode its state, so a "+" in it comes back as a space.
  if (!pending || answer.get("state")?.replaceAll(" ", "+") !== pending.state) return;
  window.swaggerUIRedirectOauth2 = undefined;
  if (answer.has("code")) {
    pending.auth.code = answer.get("code");
    pending.callback({ auth: pending.auth, redirectUrl: pending.redirectUrl });
  } else {
    const message = answer.get("error_description") ?? answer.get("error") ?? "The issuer sent no code";
    pending.errCb({ authId: pending.auth.name, source: "auth", level: "error", message });
  }
};
`;
