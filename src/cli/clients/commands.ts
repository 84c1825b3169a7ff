import { type Command, Option } from "commander";
import { lazily } from "../action.js";
import { addActiveFlags, addSwitches, commaList, duration, numberList, uriList, yesFlag } from "../flags.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");

const IDENTIFIER = ["--identifier <id>", "the client_id"] as const;
const SECRET = ["--secret-stdin", "read the secret from standard input, in place of a generated one"] as const;

function withSettings(command: Command): Command {
  command
    .option("--name <text>", "shown at consent (default: the identifier)")
    .option("--redirect-uri <uri>", "where users return to the app (repeatable)", uriList)
    .addOption(new Option("--confidential", "the app runs on a server and keeps a secret").conflicts("public"))
    .option("--public", "the app cannot keep a secret, and must use PKCE (the default)")
    .option("--scopes <a,b>", "what it may ask for (default: openid,profile,email)", commaList)
    .option(
      "--grant-types <a,b>",
      "of authorization_code, refresh_token, client_credentials, device_code and password (default: the first two)",
      commaList,
    )
    .option("--required-regions <1,2>", "admit only members of one of these regions", numberList)
    .option("--implied-scopes <a,b>", "add these to each request that has openid", commaList)
    .option("--post-logout-redirect-uri <uri>", "where users may return after sign-out (repeatable)", uriList)
    .option("--backchannel-logout-uri <uri>", "where the app takes logout tokens")
    .option("--resource <uri>", "an API that its tokens may be meant for (repeatable)", uriList)
    .option(...SECRET)
    .option("--jwks-file <file>", "public keys (JWKS, JWK or PEM) for private_key_jwt, in place of a secret")
    .addOption(new Option("--access-token-alg <alg>", "default: RS256").choices(["RS256", "ES256"]));
  addSwitches(command, {
    "skip-consent": "for your own apps: show no consent page",
    "require-pkce": "require PKCE of a confidential client too",
    "require-second-factor": "admit only sign-ins with a passkey or one-time code",
    "ignore-unknown-scopes": "drop scopes that it may not have, in place of refusing",
    "allow-unauthenticated-refresh": "let a confidential client refresh without its secret",
  });
  command.addOption(new Option("--claims-in-id-token").hideHelp());
  command.option("--no-claims-in-id-token", "give name, email and regions only at userinfo");
  return addActiveFlags(command, "refuse every request of this client");
}

export function addClientCommands(program: Command): void {
  const group = program.command("oauth-client").description("register the apps that people sign in to");
  withExamples(group, ["oauth-client add", "oauth-client list", "oauth-client add --help"]);

  withExamples(group.command("list").description("list the clients"), ["oauth-client list --json"]).action(
    lazily(actions, "list"),
  );

  withExamples(group.command("show").description("show every setting of a client"), [
    "oauth-client show --identifier wiki",
  ])
    .requiredOption(...IDENTIFIER)
    .action(lazily(actions, "show"));

  const add = group
    .command("add")
    .description("register a client; without flags on a terminal, it asks")
    .option(...IDENTIFIER)
    .option("--preset <app>", 'start from the settings of a known app: see "oauth-client presets"')
    .option("--url <url>", "the app's address, for the preset");
  withExamples(withSettings(add), [
    "oauth-client add --preset mediawiki --url https://wiki.example --identifier wiki",
    "oauth-client add --identifier shop --name Shop --confidential --redirect-uri https://shop.example/callback",
    "oauth-client add --identifier reports --confidential --grant-types client_credentials --json",
    "oauth-client add --identifier tv --grant-types device_code,refresh_token",
  ]).action(lazily(actions, "add"));

  const update = group
    .command("update")
    .summary("change a client")
    .description(
      'Change what the flags name. A list is replaced whole, "" clears a value, and a switch such as --skip-consent ' +
        "is undone by --no-skip-consent.",
    )
    .requiredOption(...IDENTIFIER);
  withExamples(withSettings(update), [
    "oauth-client update --identifier wiki --required-regions 741 --require-second-factor",
    'oauth-client update --identifier wiki --required-regions "" --no-require-second-factor',
    "oauth-client update --identifier shop --inactive",
  ]).action(lazily(actions, "update"));

  withExamples(group.command("rotate-secret").description("give a client a new secret"), [
    "oauth-client rotate-secret --identifier wiki --keep-old 24h",
  ])
    .requiredOption(...IDENTIFIER)
    .option("--keep-old <duration>", "let the old secret work for this long, such as 30m or 7d", duration)
    .option(...SECRET)
    .action(lazily(actions, "rotateSecret"));

  withExamples(group.command("remove").description("remove a client, with its grants and consents"), [
    "oauth-client remove --identifier shop",
  ])
    .requiredOption(...IDENTIFIER)
    .addOption(yesFlag())
    .action(lazily(actions, "remove"));

  withExamples(group.command("presets").description("list the apps that --preset knows"), [
    "oauth-client presets",
  ]).action(lazily(actions, "presets"));
}
