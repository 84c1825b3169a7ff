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
      en: Enable mod_auth_openidc and mod_rewrite, add this to the site's virtual host, and reload Apache.
      de: mod_auth_openidc und mod_rewrite aktivieren, dies in den virtuellen Host der Website eintragen und Apache neu laden.
    syntax: apache
    code: |
      OIDCProviderMetadataURL "{{issuer}}/.well-known/openid-configuration"
      OIDCClientID "{{identifier}}"
      OIDCClientSecret "{{secret}}"
      OIDCRedirectURI "{{redirectUri}}"
      OIDCScope "{{scope}}"
      OIDCPKCEMethod S256
      OIDCRemoteUserClaim sub
      # The module cannot pass on this list of objects, and would warn at each request. Use region_ids.
      OIDCBlackListedClaims regions
      OIDCCryptoPassphrase "{{cookieKey}}"
      OIDCSessionInactivityTimeout 3600
      OIDCDefaultLoggedOutURL "{{url}}/"

      # Version 2.4.12 mistakes a refusal that names its issuer for the start of a sign-in, and hides the reason.
      RewriteEngine On
      RewriteCond %{QUERY_STRING} (^|&)error=
      RewriteCond %{QUERY_STRING} ^(.*)&iss=[^&]*(.*)$
      RewriteRule "^{{basePath}}/redirect_uri$" "$0?%1%2" [PT,NE]

      <Location "{{path}}">
          AuthType openid-connect
          Require valid-user
      </Location>
