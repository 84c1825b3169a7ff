import { html } from "hono/html";
import type { OpenApiDocument } from "../openapi/document.js";
import type { OAuthOptions } from "../openapi/options.js";

interface Reference {
  readonly document: OpenApiDocument;
  readonly documentPath: string;
  /** The path under which the page's scripts and styles are served. */
  readonly folder: string;
  readonly oauth: OAuthOptions | undefined;
}

/** Headers that let a page load only from its own origin, call only that and `origins`, and never be framed. */
export function protectiveHeaders(origins: readonly string[] = []): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    ["connect-src 'self'", ...origins].join(" "),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    "content-security-policy": policy.join("; "),
    "x-frame-options": "DENY",
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cache-control": "no-cache",
  };
}

export function referencePage({ document, documentPath, folder, oauth }: Reference): Response {
  const settings = {
    documentPath,
    redirectPath: `${folder}/oauth2-redirect.html`,
    clientId: oauth?.clientId,
    resource: oauth?.resource,
  };
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${document.info.title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${folder}/swagger-ui.css">
<link rel="stylesheet" href="${folder}/reference.css">
</head>
<body>
<div id="reference" data-settings="${JSON.stringify(settings)}">
<noscript><h1>${document.info.title}</h1><p>This page needs JavaScript. The <a href="${documentPath}">OpenAPI document</a> does not.</p></noscript>
</div>
<script src="${folder}/swagger-ui-bundle.js"></script>
<script src="${folder}/reference.js"></script>
</body>
</html>
`;
  const called = [oauth?.tokenUrl ?? "", ...document.servers.map((server) => server.url)];
  const origins = new Set(called.filter((url) => URL.canParse(url)).map((url) => new URL(url).origin));
  return new Response(String(page), {
    headers: { ...protectiveHeaders([...origins]), "content-type": "text/html; charset=utf-8" },
  });
}
