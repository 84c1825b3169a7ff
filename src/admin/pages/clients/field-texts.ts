import { catalog } from "../../../config/language.js";

function field(label: string, hint: string): { label: string; hint: string } {
  return { label, hint };
}

export const clientFieldTexts = catalog({
  en: {
    identifier: field("Client ID", "The app sends it as client_id. It cannot be changed later."),
    name: field("Name", "People see it when they are asked for consent."),
    confidential: field("Confidential", "Runs on a server and can keep a secret: a wiki, a forum, a service."),
    public: field("Public", "Runs in a browser or on a device. It has no secret and must use PKCE."),
    redirectUris: field("Redirect URIs", "One per line, exactly as the app sends them."),
    adminScope: "Opens the admin API: only for your own tools",
    grantTypes: "Grant types",
    grants: {
      authorization_code: "People sign in through the browser",
      refresh_token: "The app keeps them signed in",
      client_credentials: "Tokens for the service itself, with no user",
      password: "Legacy: the app handles the password",
      device_code: "Command-line tools and TVs",
    },
    requiredRegions: field("Required regions", "A member of any one of them gets in. With none, everyone does."),
    more: "More settings",
    postLogoutRedirectUris: field("Return addresses after sign-out", "One per line."),
    backchannelLogoutUri: field("Back-channel logout URI", "The app is told here when a session or access ends."),
    resources: field("Resources", "The APIs that its tokens may be meant for, one address per line."),
    impliedScopes: field("Implied scopes", "Added to each openid request, for apps that ask for too little."),
    accessTokenAlg: field("Access token signature", "ES256 is quicker to sign. RS256 works with every API."),
    jwks: field("Public keys (JWKS)", "With keys, the client authenticates by private_key_jwt and has no secret."),
    secret: field("A secret of your own", "For an app that already has one. Otherwise leave it empty."),
    switches: {
      requireSecondFactor: field("Require a second factor", "Users who have none are led to set one up."),
      skipConsent: field("Skip the consent page", "Only for your own apps."),
      requirePkce: field("Require PKCE", "Public clients always need it."),
      claimsInIdToken: field("Put claims in the ID token", "Otherwise the app gets them only at userinfo."),
      ignoreUnknownScopes: field("Ignore unknown scopes", "They are dropped, and the request goes on."),
      allowUnauthenticatedRefresh: field(
        "Allow refresh without the secret",
        "Only for apps that cannot send it: a stolen refresh token then works by itself.",
      ),
    },
  },
  de: {
    identifier: field("Client-ID", "Die App sendet sie als client_id. Sie lässt sich später nicht ändern."),
    name: field("Name", "Er erscheint bei der Frage nach der Zustimmung."),
    confidential: field("Vertraulich", "Läuft auf einem Server und kann ein Secret schützen: Wiki, Forum, Dienst."),
    public: field("Öffentlich", "Läuft im Browser oder auf einem Gerät. Hat kein Secret und muss PKCE verwenden."),
    redirectUris: field("Redirect-URIs", "Eine pro Zeile, genau so, wie die App sie sendet."),
    adminScope: "Öffnet die Admin-API: nur für eigene Werkzeuge",
    grantTypes: "Grant-Typen",
    grants: {
      authorization_code: "Anmeldung über den Browser",
      refresh_token: "Die App hält die Anmeldung aufrecht",
      client_credentials: "Tokens für den Dienst selbst, ohne Benutzer",
      password: "Veraltet: Die App bekommt das Passwort",
      device_code: "Kommandozeilenprogramme und Fernseher",
    },
    requiredRegions: field("Erforderliche Regionen", "Eine davon genügt. Ohne Angabe kommen alle hinein."),
    more: "Weitere Einstellungen",
    postLogoutRedirectUris: field("Rücksprungadressen nach dem Abmelden", "Eine pro Zeile."),
    backchannelLogoutUri: field("Back-Channel-Logout-URI", "Hier erfährt die App vom Ende einer Sitzung."),
    resources: field("Ressourcen", "Die APIs, für die seine Tokens bestimmt sein dürfen, eine Adresse pro Zeile."),
    impliedScopes: field("Implizite Scopes", "Ergänzen jede openid-Anfrage, für Apps, die zu wenig anfordern."),
    accessTokenAlg: field("Signatur der Access-Tokens", "ES256 signiert schneller. RS256 versteht jede API."),
    jwks: field("Öffentliche Schlüssel (JWKS)", "Damit weist sich der Client per private_key_jwt aus, ohne Secret."),
    secret: field("Eigenes Secret", "Für eine App, die schon eines hat. Sonst leer lassen."),
    switches: {
      requireSecondFactor: field("Zweiten Faktor verlangen", "Wer keinen hat, wird zur Einrichtung geführt."),
      skipConsent: field("Zustimmung überspringen", "Nur für eigene Apps."),
      requirePkce: field("PKCE verlangen", "Öffentliche Clients brauchen es immer."),
      claimsInIdToken: field("Claims ins ID-Token schreiben", "Sonst bekommt die App sie nur über Userinfo."),
      ignoreUnknownScopes: field("Unbekannte Scopes ignorieren", "Sie entfallen, und die Anfrage geht weiter."),
      allowUnauthenticatedRefresh: field(
        "Refresh ohne Secret erlauben",
        "Nur für Apps, die es nicht senden können: Ein gestohlenes Refresh-Token genügt dann allein.",
      ),
    },
  },
});
