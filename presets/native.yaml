name: { en: Native app, de: Native App }
urlKind: redirect
urlHint:
  en: The app's redirect URI, with a scheme of its own or as http://127.0.0.1/callback
  de: Die Redirect-URI der App, mit eigenem Schema oder als http://127.0.0.1/callback
exampleUrl: org.example.app:/callback
client:
  name: App
  confidential: false
  scopes: [openid, profile, email, offline_access]
  redirectUris: ["{{url}}"]
  postLogoutRedirectUris: ["{{url}}"]
steps:
  - text:
      en: Give these values to the app's OpenID Connect library. It must use the system browser and PKCE. There is no secret.
      de: Diese Werte der OpenID-Connect-Bibliothek der App übergeben. Sie muss den Systembrowser und PKCE verwenden. Es gibt kein Secret.
    syntax: json
    code: |
      {
        "issuer": "{{issuer}}",
        "client_id": "{{identifier}}",
        "redirect_uri": "{{redirectUri}}",
        "post_logout_redirect_uri": "{{url}}",
        "scope": "{{scope}}",
        "code_challenge_method": "S256"
      }
