import { type Context, Hono } from "hono";
import type { Child } from "hono/jsx";
import { InputError } from "../../config/errors.js";
import type { Core } from "../../core.js";
import { CSRF_FIELD } from "../../http/csrf.js";
import { type Params, readBytes } from "../../http/params.js";
import { RequestError } from "../../http/request-error.js";
import { Card, Notice } from "../../web/components/content.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../../web/components/form.js";
import type { View } from "../../web/view.js";
import { sectionOf, sections, words } from "./frame.js";
import { administratorsOnly, type Guarded } from "./guard.js";
import { routeOf, Visit } from "./visit.js";

type Answer = Response | Promise<Response>;

/** A change that cannot be undone, and so is asked about first. */
export interface Question {
  title: string;
  consequence: string;
  button: string;
  fields?: Child;
  /** Where "Cancel" leads. */
  back: string;
  carryOut(form: Params): Promise<Response>;
}

const statuses = { invalid: 400, "not-found": 404, conflict: 409 };

function notAnUpload(): never {
  throw new RequestError({
    en: "The body must be a form with a file: Content-Type multipart/form-data",
    de: "Die Anfrage muss ein Formular mit Datei sein: Content-Type multipart/form-data",
  });
}

/** The only way to add an admin page, so that each is behind the guard and each form has its CSRF check. */
export class Routes {
  readonly app = new Hono<Guarded>();

  constructor(
    private readonly core: Core,
    private readonly view: View,
  ) {
    this.app.use("/admin/*", administratorsOnly(core, view));
  }

  get(path: string, handle: (visit: Visit) => Answer): void {
    this.app.get(path, (c) => this.answer(c, handle));
  }

  post(path: string, handle: (visit: Visit, form: Params) => Answer): void {
    this.app.post(path, (c) => this.answer(c, async (visit) => handle(visit, await this.core.http.csrf.readForm(c))));
  }

  upload(path: string, limitBytes: number, handle: (visit: Visit, form: FormData) => Answer): void {
    this.app.post(path, async (c) => {
      const headers = { "Content-Type": c.req.header("content-type") ?? "" };
      const form = await new Response(await readBytes(c, limitBytes), { headers }).formData().catch(notAnUpload);
      this.core.http.csrf.check(c, form.get(CSRF_FIELD)?.toString());
      return this.answer(c, (visit) => handle(visit, form));
    });
  }

  /** GET asks, and POST carries it out. */
  ask(path: string, questionFor: (visit: Visit) => Promise<Question>): void {
    this.get(path, async (visit) => this.showQuestion(visit, await questionFor(visit)));
    this.post(path, async (visit, form) => {
      const question = await questionFor(visit);
      return question.carryOut(form).catch((error) => this.showQuestion(visit, question, rejected(error)));
    });
  }

  private showQuestion(visit: Visit, question: Question, state?: FormState): Response {
    const body = (
      <Card>
        <Form action={routeOf(visit.c, this.core) + new URL(visit.c.req.url).search} state={state}>
          <p>{question.consequence}</p>
          {question.fields}
          <Actions>
            <Button variant="danger">{question.button}</Button>
            <ButtonLink to={question.back}>{visit.texts(words).cancel}</ButtonLink>
          </Actions>
        </Form>
      </Card>
    );
    return visit.show({ title: question.title, body }, state);
  }

  /** A mistake that no form showed at a field gets a page of its own. */
  private async answer(c: Context<Guarded>, handle: (visit: Visit) => Answer): Promise<Response> {
    const visit = new Visit(c, c.var.administrator, this.core, this.view);
    try {
      return await handle(visit);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const t = visit.texts(words);
      const section = sectionOf(routeOf(c, this.core));
      const page = {
        title: error.fault === "not-found" ? t.missing : t.failed,
        back: { to: sections[section], label: t[section] },
        body: error.problems.map(({ message }) => <Notice tone="error">{visit.texts(message)}</Notice>),
      };
      return visit.show(page, {}, statuses[error.fault]);
    }
  }
}
