name: { en: Grafana, de: Grafana }
urlHint:
  en: Grafana's address (root_url)
  de: Die Adresse von Grafana (root_url)
exampleUrl: https://grafana.example
client:
  name: Grafana
  confidential: true
  scopes: [openid, profile, email, groups]
  requirePkce: true
  redirectUris: ["{{url}}/login/generic_oauth"]
  postLogoutRedirectUris: ["{{url}}/login"]
steps:
  - text:
      en: Add this to grafana.ini and restart Grafana.
      de: Dies in grafana.ini eintragen und Grafana neu starten.
    syntax: ini
    code: |
      [server]
      root_url = """{{url}}/"""

      [auth.generic_oauth]
      enabled = true
      name = Portico
      client_id = """{{identifier}}"""
      client_secret = """{{secret}}"""
      scopes = """{{scope}}"""
      auth_url = """{{issuer}}/oauth/authorize"""
      token_url = """{{issuer}}/oauth/token"""
      api_url = """{{issuer}}/oauth/userinfo"""
      signout_redirect_url = """{{issuer}}/oauth/logout?post_logout_redirect_uri={{encodedUrl}}%2Flogin"""
      use_pkce = true
      use_refresh_token = true
      allow_sign_up = true
      login_attribute_path = preferred_username
      groups_attribute_path = groups
      skip_org_role_sync = true
