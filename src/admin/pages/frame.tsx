import type { Account } from "../../accounts/accounts.js";
import { catalog, type Language } from "../../config/language.js";
import { Link, Notice } from "../../web/components/content.js";
import { type Html, useTexts } from "../../web/components/context.js";
import { ButtonLink } from "../../web/components/form.js";
import type { Frame } from "../../web/layout.js";

/** The words that several admin pages use. */
export const words = catalog({
  en: {
    overview: "Overview",
    clients: "Clients",
    users: "Users",
    regions: "Regions",
    scopes: "Scopes",
    keys: "Keys",
    policy: "Security",
    preview: "Would they get in?",
    activity: "Activity log",
    signOut: "Sign out",
    name: "Name",
    status: "Status",
    actions: "Actions",
    save: "Save",
    cancel: "Cancel",
    remove: "Delete",
    active: "Active",
    inactive: "Deactivated",
    activate: "Activate",
    deactivate: "Deactivate",
    failed: "That did not work",
    missing: "Not found",
    pages: "Pages",
    firstPage: "First page",
    nextPage: "Next page",
  },
  de: {
    overview: "Übersicht",
    clients: "Clients",
    users: "Benutzer",
    regions: "Regionen",
    scopes: "Scopes",
    keys: "Schlüssel",
    policy: "Sicherheit",
    preview: "Zugang prüfen",
    activity: "Protokoll",
    signOut: "Abmelden",
    name: "Name",
    status: "Status",
    actions: "Aktionen",
    save: "Speichern",
    cancel: "Abbrechen",
    remove: "Löschen",
    active: "Aktiv",
    inactive: "Deaktiviert",
    activate: "Aktivieren",
    deactivate: "Deaktivieren",
    failed: "Das hat nicht geklappt",
    missing: "Nicht gefunden",
    pages: "Seiten",
    firstPage: "Erste Seite",
    nextPage: "Nächste Seite",
  },
});

const confirmations = catalog({
  en: {
    saved: "Saved.",
    created: "Created.",
    deleted: "Deleted.",
    signedOut: "All sessions have ended.",
    withdrawn: "The app's access has been withdrawn.",
    factorsReset: "The second factors have been removed.",
    rotated: "New keys are published. They sign from the time shown.",
    revoked: "The key is revoked.",
  },
  de: {
    saved: "Gespeichert.",
    created: "Erstellt.",
    deleted: "Gelöscht.",
    signedOut: "Alle Sitzungen sind beendet.",
    withdrawn: "Der Zugriff der App wurde entzogen.",
    factorsReset: "Die zweiten Faktoren wurden entfernt.",
    rotated: "Neue Schlüssel sind veröffentlicht. Sie signieren ab der angegebenen Zeit.",
    revoked: "Der Schlüssel ist widerrufen.",
  },
});

export type Done = keyof typeof confirmations.en;

/** `done` comes from the query, so it only picks one of our own sentences. */
export function DoneNotice({ done = "" }: { done?: string }): Html {
  const t = useTexts(confirmations);
  return <>{Object.hasOwn(t, done) && <Notice tone="success">{t[done as Done]}</Notice>}</>;
}

export const sections = {
  overview: "/admin",
  clients: "/admin/oauthclients",
  users: "/admin/users",
  regions: "/admin/regions",
  scopes: "/admin/scopes",
  keys: "/admin/keys",
  policy: "/admin/policy",
  preview: "/admin/preview",
  activity: "/admin/activity",
} as const;

type Section = keyof typeof sections;

const sectionNames = Object.keys(sections) as Section[];

export function sectionOf(route: string): Section {
  return sectionNames.findLast((name) => route.startsWith(sections[name])) ?? "overview";
}

interface Reader {
  administrator: { account: Account };
  texts<Texts>(texts: Record<Language, Texts>): Texts;
}

/** A host that embeds Portico manages its users and regions itself. */
export function adminFrame(reader: Reader, route: string, ownAccounts: boolean): Frame {
  const t = reader.texts(words);
  const { username } = reader.administrator.account;
  const shown = sectionNames.filter((name) => ownAccounts || (name !== "users" && name !== "regions"));
  return {
    navigation: shown.map((name) => ({ to: sections[name], label: t[name], current: name === sectionOf(route) })),
    bar: (
      <>
        {ownAccounts ? <Link to="/account">{username}</Link> : <span>{username}</span>}
        <ButtonLink to="/oauth/logout" small>
          {t.signOut}
        </ButtonLink>
      </>
    ),
  };
}
