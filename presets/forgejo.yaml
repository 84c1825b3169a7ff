name: { en: Forgejo, de: Forgejo }
urlHint:
  en: Forgejo's address (ROOT_URL)
  de: Die Adresse von Forgejo (ROOT_URL)
exampleUrl: https://git.example
client:
  name: Forgejo
  confidential: true
  scopes: [openid, profile, email, groups]
  # The path holds the name of the authentication source in the command below.
  redirectUris: ["{{url}}/user/oauth2/Portico/callback"]
  postLogoutRedirectUris: ["{{url}}/"]
steps:
  - text:
      en: Run this as the user that Forgejo runs as.
      de: Dies als der Benutzer ausführen, unter dem Forgejo läuft.
    syntax: shell
    code: |
      forgejo admin auth add-oauth --name=Portico --provider=openidConnect \
        --auto-discover-url='{{issuer}}/.well-known/openid-configuration' \
        --key='{{identifier}}' \
        --secret='{{secret}}' \
        --scopes='{{scope}}' \
        --group-claim-name=groups
  - text:
      en: To create accounts at the first sign-in, add this to app.ini. Then restart Forgejo.
      de: Damit Konten bei der ersten Anmeldung entstehen, dies in app.ini eintragen. Dann Forgejo neu starten.
    syntax: ini
    code: |
      [oauth2_client]
      ENABLE_AUTO_REGISTRATION = true
      USERNAME = nickname
