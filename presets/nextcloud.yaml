name: { en: Nextcloud, de: Nextcloud }
urlHint:
  en: Nextcloud's address, without index.php
  de: Die Adresse von Nextcloud, ohne index.php
exampleUrl: https://cloud.example
client:
  name: Nextcloud
  confidential: true
  scopes: [openid, profile, email, groups]
  # With and without pretty URLs.
  redirectUris:
    - "{{url}}/apps/user_oidc/code"
    - "{{url}}/index.php/apps/user_oidc/code"
  postLogoutRedirectUris: ["{{url}}/"]
  # The last part is the provider's name in the command below.
  backchannelLogoutUri: "{{url}}/index.php/apps/user_oidc/backchannel-logout/Portico"
steps:
  - text:
      en: Run this in Nextcloud's folder, as the web server's user.
      de: Dies im Ordner von Nextcloud als Benutzer des Webservers ausführen.
    syntax: shell
    code: |
      php occ app:enable user_oidc
      php occ user_oidc:provider Portico \
        --discoveryuri='{{issuer}}/.well-known/openid-configuration' \
        --clientid='{{identifier}}' \
        --clientsecret='{{secret}}' \
        --scope='{{scope}}' \
        --mapping-groups=groups \
        --send-id-token-hint=1
