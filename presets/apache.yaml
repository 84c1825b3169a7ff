name: { en: Apache (mod_auth_openidc), de: Apache (mod_auth_openidc) }
urlHint:
  en: The address of the site or folder to protect
  de: Die Adresse der Website oder des Ordners, der geschützt werden soll
exampleUrl: https://intranet.example/members
client:
  name: Website
  confidential: true
  scopes: [openid, profile, email, regions]
  requirePkce: true
  redirectUris: ["{{url}}/redirect_uri"]
  postLogoutRedirectUris: ["{{url}}/"]
  backchannelLogoutUri: "{{url}}/redirect_uri?logout=backchannel"
steps:
  - text:
      en: Enable mod_auth_openidc, add this to the site's virtual host, and reload Apache.
      de: mod_auth_openidc aktivieren, dies in den virtuellen Host der Website eintragen und Apache neu laden.
    syntax: apache
    code: |
      OIDCProviderMetadataURL "{{issuer}}/.well-known/openid-configuration"
      OIDCClientID "{{identifier}}"
      OIDCClientSecret "{{secret}}"
      OIDCRedirectURI "{{redirectUri}}"
      OIDCScope "{{scope}}"
      OIDCPKCEMethod S256
      OIDCRemoteUserClaim sub
      OIDCCryptoPassphrase "{{cookieKey}}"
      OIDCSessionInactivityTimeout 3600
      OIDCDefaultLoggedOutURL "{{url}}/"

      <Location "{{path}}">
          AuthType openid-connect
          Require valid-user
      </Location>
