name: { en: MediaWiki, de: MediaWiki }
urlHint:
  en: The wiki's address up to index.php ($wgServer and $wgScriptPath)
  de: Die Adresse des Wikis bis vor index.php ($wgServer und $wgScriptPath)
exampleUrl: https://wiki.example
client:
  name: Wiki
  confidential: true
  scopes: [openid, profile, email, regions]
  # The wiki sends the page's canonical URL, which depends on its language and on $wgArticlePath.
  redirectUris:
    - "{{url}}/index.php?title=Special:PluggableAuthLogin"
    - "{{url}}/index.php?title=Spezial:PluggableAuthLogin"
    - "{{url}}/index.php/Special:PluggableAuthLogin"
    - "{{url}}/index.php/Spezial:PluggableAuthLogin"
    - "{{origin}}/wiki/Special:PluggableAuthLogin"
    - "{{origin}}/wiki/Spezial:PluggableAuthLogin"
    - "{{url}}/Special:PluggableAuthLogin"
    - "{{url}}/Spezial:PluggableAuthLogin"
  postLogoutRedirectUris:
    - "{{url}}/index.php?title=Main_Page"
    - "{{url}}/index.php?title=Hauptseite"
    - "{{url}}/index.php/Main_Page"
    - "{{url}}/index.php/Hauptseite"
    - "{{origin}}/wiki/Main_Page"
    - "{{origin}}/wiki/Hauptseite"
    - "{{url}}/Main_Page"
    - "{{url}}/Hauptseite"
  backchannelLogoutUri: "{{url}}/rest.php/pluggableauth/v1/logout"
steps:
  - text:
      en: Install the extensions PluggableAuth and OpenIDConnect, and add this to LocalSettings.php.
      de: Die Erweiterungen PluggableAuth und OpenIDConnect installieren und dies in LocalSettings.php eintragen.
    syntax: php
    code: |
      wfLoadExtension( 'PluggableAuth' );
      wfLoadExtension( 'OpenIDConnect' );
      $wgGroupPermissions['*']['autocreateaccount'] = true;
      $wgPluggableAuth_EnableLocalLogin = true;
      $wgPluggableAuth_Config['Portico'] = [
          'plugin' => 'OpenIDConnect',
          'data' => [
              'providerURL' => '{{issuer}}',
              'clientID' => '{{identifier}}',
              'clientsecret' => '{{secret}}',
              'scope' => '{{scope}}',
              'codeChallengeMethod' => 'S256',
              'singleLogout' => true,
          ],
          'groupsyncs' => [
              [ 'type' => 'syncall', 'groupAttributeName' => 'region_ids', 'filterPrefix' => 'region-' ],
              [ 'type' => 'syncall', 'groupAttributeName' => 'region_ambassador', 'filterPrefix' => 'ambassador-' ],
          ],
      ];
  - text:
      en: In the wiki's folder, create the extension's table.
      de: Im Ordner des Wikis die Tabelle der Erweiterung anlegen.
    syntax: shell
    code: php maintenance/update.php --quick
