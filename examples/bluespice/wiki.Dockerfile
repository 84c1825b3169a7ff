# BlueSpice's free edition with the two extensions that OpenID Connect needs. BlueSpice 5 is MediaWiki 1.43.
FROM composer:2 AS extensions
WORKDIR /extensions
RUN for name in PluggableAuth OpenIDConnect; do \
      git clone --depth 1 --branch REL1_43 "https://github.com/wikimedia/mediawiki-extensions-$name.git" "$name" || exit; \
    done \
    && composer install --working-dir=OpenIDConnect --no-dev --no-plugins --ignore-platform-reqs

FROM bluespice/wiki:5.1
COPY --from=extensions /extensions /app/bluespice/w/extensions
