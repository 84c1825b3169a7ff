name: { en: BlueSpice, de: BlueSpice }
urlHint:
  en: The wiki's address, without /wiki or /w
  de: Die Adresse des Wikis, ohne /wiki oder /w
exampleUrl: https://wiki.example
client:
  name: Wiki
  confidential: true
  scopes: [openid, profile, email, regions]
  # BlueSpice's images serve pages under /wiki and scripts under /w.
  redirectUris:
    - "{{url}}/wiki/Special:PluggableAuthLogin"
    - "{{url}}/wiki/Spezial:PluggableAuthLogin"
    - "{{url}}/w/index.php?title=Special:PluggableAuthLogin"
    - "{{url}}/w/index.php?title=Spezial:PluggableAuthLogin"
    - "{{url}}/index.php?title=Special:PluggableAuthLogin"
    - "{{url}}/index.php?title=Spezial:PluggableAuthLogin"
  postLogoutRedirectUris:
    - "{{url}}/wiki/Main_Page"
    - "{{url}}/wiki/Hauptseite"
    - "{{url}}/w/index.php?title=Main_Page"
    - "{{url}}/w/index.php?title=Hauptseite"
    - "{{url}}/index.php?title=Main_Page"
    - "{{url}}/index.php?title=Hauptseite"
  backchannelLogoutUri: "{{url}}/w/rest.php/pluggableauth/v1/logout"
steps:
  - text:
      en: Add this to /data/bluespice/post-init-settings.php. It needs the extensions PluggableAuth and OpenIDConnect.
      de: Dies in /data/bluespice/post-init-settings.php eintragen. Die Erweiterungen PluggableAuth und OpenIDConnect werden benötigt.
    syntax: php
    code: |
      wfLoadExtension( 'PluggableAuth' );
      wfLoadExtension( 'OpenIDConnect' );
      $GLOBALS['wgPluggableAuth_EnableLocalLogin'] = true;
      // Set late, after BlueSpice has applied the settings and roles in its database.
      $GLOBALS['wgExtensionFunctions'][] = static function () {
          $GLOBALS['wgGroupPermissions']['*']['autocreateaccount'] = true;
          $GLOBALS['wgPluggableAuth_EnableLocalProperties'] = false;
          $GLOBALS['wgPluggableAuth_Config']['Portico'] = [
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
      };
  - text:
      en: In the wiki's container, create the extension's table.
      de: Im Container des Wikis die Tabelle der Erweiterung anlegen.
    syntax: shell
    code: php /app/bluespice/w/maintenance/run.php update --quick
