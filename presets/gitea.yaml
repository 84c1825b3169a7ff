name: { en: Gitea, de: Gitea }
urlHint:
  en: Gitea's address (ROOT_URL)
  de: Die Adresse von Gitea (ROOT_URL)
exampleUrl: https://git.example
client:
  name: Gitea
  confidential: true
  scopes: [openid, profile, email, groups]
  # The path holds the name of the authentication source in the command below.
  redirectUris: ["{{url}}/user/oauth2/Portico/callback"]
  postLogoutRedirectUris: ["{{url}}/"]
steps:
  - text:
      en: Run this as the user that Gitea runs as.
      de: Dies als der Benutzer ausführen, unter dem Gitea läuft.
    syntax: shell
    code: |
      gitea admin auth add-oauth --name=Portico --provider=openidConnect \
        --auto-discover-url='{{issuer}}/.well-known/openid-configuration' \
        --key='{{identifier}}' \
        --secret='{{secret}}' \
        --scopes='{{scope}}' \
        --group-claim-name=groups
  - text:
      en: To create accounts at the first sign-in, add this to app.ini. Then restart Gitea.
      de: Damit Konten bei der ersten Anmeldung entstehen, dies in app.ini eintragen. Dann Gitea neu starten.
    syntax: ini
    code: |
      [oauth2_client]
      ENABLE_AUTO_REGISTRATION = true
      USERNAME = preferred_username
