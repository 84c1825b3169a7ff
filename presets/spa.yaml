name: { en: Single-page app, de: Single-Page-App }
urlHint:
  en: The app's address. It must also answer at /callback below it
  de: Die Adresse der App. Sie muss darunter auch auf /callback antworten
exampleUrl: https://app.example
client:
  name: Web app
  confidential: false
  scopes: [openid, profile, email]
  redirectUris: ["{{url}}/callback"]
  postLogoutRedirectUris: ["{{url}}/"]
steps:
  - text:
      en: Install oidc-client-ts and run this when the app starts. Your buttons call users.signinRedirect() and users.signoutRedirect().
      de: oidc-client-ts installieren und dies beim Start der App ausführen. Die Schaltflächen rufen users.signinRedirect() und users.signoutRedirect() auf.
    syntax: javascript
    code: |
      import { UserManager } from "oidc-client-ts";

      export const users = new UserManager({
        authority: "{{issuer}}",
        client_id: "{{identifier}}",
        redirect_uri: "{{redirectUri}}",
        post_logout_redirect_uri: "{{url}}/",
        scope: "{{scope}}",
        revokeTokensOnSignout: true,
      });

      if (location.href.startsWith("{{redirectUri}}?")) {
        await users.signinCallback();
        history.replaceState(null, "", "{{basePath}}/");
      }
