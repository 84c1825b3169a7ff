import type { Child } from "hono/jsx";
import { catalog } from "../config/language.js";
import { type Html, usePage } from "./components/context.js";

const texts = catalog({
  en: { skip: "Skip to the content", sections: "Sections" },
  de: { skip: "Zum Inhalt springen", sections: "Bereiche" },
});

const stylesheets = ["portico.css", "forms.css", "content.css"];

interface NavigationLink {
  to: string;
  label: string;
  current?: boolean;
}

/** What surrounds a wide page. */
export interface Frame {
  /** At the right of the top bar: who is signed in, links, a sign-out button. */
  bar?: Child;
  navigation?: readonly NavigationLink[];
}

export interface Page {
  /** The window's title and the `<h1>`. */
  title: string;
  /** A sentence under the heading. */
  lead?: Child;
  /** Buttons beside the heading. */
  actions?: Child;
  /** A link above the heading, to the list that this page belongs to. */
  back?: NavigationLink;
  /** Makes the page wide. Without it, the page is one narrow card. */
  frame?: Frame;
  body?: Child;
}

function Brand(): Html {
  const page = usePage();
  return (
    <a class="brand" href={page.home}>
      <img src={page.asset("logo")} alt="" />
      {page.siteName}
    </a>
  );
}

function Content({ title, lead, actions, back, body }: Page): Html {
  const page = usePage();
  return (
    <>
      <div class="heading">
        <div>
          {back && (
            <a class="back" href={page.path(back.to)}>
              <span aria-hidden="true">← </span>
              {back.label}
            </a>
          )}
          <h1>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </div>
      {body}
    </>
  );
}

function Narrow({ children }: { children?: Child }): Html {
  return (
    <body class="narrow">
      <header>
        <Brand />
      </header>
      <main class="card">{children}</main>
    </body>
  );
}

function Wide({ bar, navigation, children }: Frame & { children?: Child }): Html {
  const page = usePage();
  const t = page.texts(texts);
  return (
    <body>
      <header class="bar">
        <a class="skip" href="#content">
          {t.skip}
        </a>
        <div>
          <Brand />
          <div class="actions">{bar}</div>
        </div>
      </header>
      <div class="columns">
        {navigation && (
          <nav class="sections" aria-label={t.sections}>
            <ul>
              {navigation.map(({ to, label, current }) => (
                <li>
                  <a href={page.path(to)} aria-current={current ? "page" : undefined}>
                    {label}
                  </a>
                </li>
              ))}
            </ul>
          </nav>
        )}
        <main id="content">{children}</main>
      </div>
    </body>
  );
}

export function Layout(props: Page): Html {
  const page = usePage();
  const content = <Content {...props} />;
  return (
    <html lang={page.language}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>{props.title === page.siteName ? props.title : `${props.title} · ${page.siteName}`}</title>
        <link rel="icon" href={page.asset("logo")} />
        {stylesheets.map((name) => (
          <link rel="stylesheet" href={page.asset(name)} />
        ))}
      </head>
      {props.frame ? <Wide {...props.frame}>{content}</Wide> : <Narrow>{content}</Narrow>}
    </html>
  );
}
