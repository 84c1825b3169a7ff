import { describe, expect, it } from "vitest";
import { InputError } from "../../src/config/errors.js";
import { listPresets, presetClient } from "../../src/presets/presets.js";

function problemWith(preset: string, url: string | undefined) {
  try {
    presetClient({ preset, url });
  } catch (error) {
    if (error instanceof InputError) return error.problems[0];
    throw error;
  }
  throw new Error(`${url} was accepted`);
}

describe("The address given to a preset", () => {
  it.each(["https://git.example/", "  https://git.example  ", "HTTPS://Git.Example", "https://git.example:443//"])(
    "may be typed as %j",
    (url) => {
      expect(presetClient({ preset: "gitea", url }).redirectUris).toEqual([
        "https://git.example/user/oauth2/Portico/callback",
      ]);
    },
  );

  it("keeps a port and a path", () => {
    expect(presetClient({ preset: "nextcloud", url: "https://example.org:8443/cloud/" })).toMatchObject({
      redirectUris: expect.arrayContaining(["https://example.org:8443/cloud/apps/user_oidc/code"]),
      postLogoutRedirectUris: ["https://example.org:8443/cloud/"],
      backchannelLogoutUri: "https://example.org:8443/cloud/index.php/apps/user_oidc/backchannel-logout/Portico",
    });
  });

  it("puts a wiki's short URLs beside its script path", () => {
    expect(presetClient({ preset: "mediawiki", url: "https://wiki.example/w" }).redirectUris).toEqual(
      expect.arrayContaining([
        "https://wiki.example/w/index.php?title=Special:PluggableAuthLogin",
        "https://wiki.example/wiki/Spezial:PluggableAuthLogin",
      ]),
    );
  });

  it("lists an address once when two forms coincide", () => {
    const { redirectUris } = presetClient({ preset: "mediawiki", url: "https://example.org/wiki" });
    expect(redirectUris.filter((uri) => uri === "https://example.org/wiki/Special:PluggableAuthLogin")).toHaveLength(1);
  });

  it("stays as typed when it is a native app's redirect URI", () => {
    const url = "org.Example.app:///callback/";
    expect(presetClient({ preset: "native", url }).redirectUris).toEqual([url]);
  });

  it("is refused under its own name when it is no valid redirect URI for a native app", () => {
    expect(problemWith("native", "http://app.example/cb")).toMatchObject({
      field: "url",
      message: { en: expect.stringContaining("must be https") },
    });
  });

  it.each([
    [undefined, "full address"],
    ["", "full address"],
    ["wiki.example", "full address"],
    ["https://wiki.example/\nRequire all granted", "full address"],
    ["wiki.example:8080", "Use https"],
    ["http://wiki.example", "Use https"],
    ["javascript:alert(1)", "Use https"],
    ["https://wiki.example/index.php", "base address"],
    ["https://wiki.example/?title=Main_Page", "base address"],
    ["https://wiki.example/#top", "base address"],
    ["https://ada:secret@wiki.example", "base address"],
    ["https://wiki.example/wiki/Main_Page", "base address"],
    ["https://wiki.example/wiki/Hauptseite", "base address"],
    ["https://*.example", "only letters"],
    ["https://wiki.example/it's", "only letters"],
    ["https://wiki.example/{{secret}}", "only letters"],
  ])("is refused as %j, with advice", (url, advice) => {
    expect(problemWith("mediawiki", url)).toEqual({
      field: "url",
      message: { en: expect.stringContaining(advice), de: expect.stringMatching(/\w/) },
    });
  });
});

it.each(["wordpress", "../package", "constructor", ""])(
  "answers the preset name %j with the list of presets",
  (name) => {
    const { field, message } = problemWith(name, "https://app.example");
    expect(field).toBe("preset");
    for (const { id } of listPresets()) expect(message.en).toContain(id);
  },
);
