name: { en: oauth2-proxy, de: oauth2-proxy }
urlHint:
  en: The address at which people reach the protected app
  de: Die Adresse, unter der die geschützte App erreichbar ist
exampleUrl: https://app.example
client:
  name: Web app
  confidential: true
  scopes: [openid, profile, email, groups]
  requirePkce: true
  redirectUris: ["{{url}}/oauth2/callback"]
  postLogoutRedirectUris: ["{{url}}/"]
steps:
  - text:
      en: Save this as oauth2-proxy.cfg, set upstreams to your app, and start oauth2-proxy with --config=oauth2-proxy.cfg.
      de: Dies als oauth2-proxy.cfg speichern, upstreams auf die App setzen und oauth2-proxy mit --config=oauth2-proxy.cfg starten.
    syntax: toml
    code: |
      provider = "oidc"
      provider_display_name = "Portico"
      oidc_issuer_url = "{{issuer}}"
      client_id = "{{identifier}}"
      client_secret = "{{secret}}"
      redirect_url = "{{redirectUri}}"
      proxy_prefix = "{{basePath}}/oauth2"
      scope = "{{scope}}"
      code_challenge_method = "S256"
      email_domains = ["*"]
      cookie_secret = "{{cookieKey}}"
      cookie_refresh = "5m"
      cookie_samesite = "lax"
      upstreams = ["http://127.0.0.1:8080/"]
