import type { RequestListener } from "node:http";
import { text } from "node:stream/consumers";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import type { Portico } from "../../src/index.js";
import type { Platform } from "./platform.js";

export type Framework = (portico: Portico, platform: Platform) => RequestListener | Promise<RequestListener>;

/** Every host sets these on every response, before Portico is reached. */
const hostHeaders = { "set-cookie": "visited=yes; Path=/", "cache-control": "max-age=60", "x-host": "yes" };

const fieldsOf = (body: string) => Object.fromEntries(new URLSearchParams(body));

const nodeHttp: Framework = (portico, platform) => async (request, response) => {
  const session = platform.sessionOf(request.headers.cookie);
  for (const [name, value] of Object.entries(hostHeaders)) response.setHeader(name, value);
  if (request.url.startsWith("/sso")) return portico.listener(Object.assign(request, { session }), response);
  const form = request.method === "POST" ? fieldsOf(await text(request)) : undefined;
  const { status, headers, body } = platform.login(request.url, session, form);
  response.writeHead(status, headers).end(body);
};

function inExpress(...parsers: express.RequestHandler[]): Framework {
  return (portico, platform) =>
    express()
      .use((request, response, next) => {
        Object.assign(request, { session: platform.sessionOf(request.headers.cookie) });
        response.set(hostHeaders);
        next();
      })
      .all("/login", express.urlencoded(), (request, response) => {
        const { status, headers, body } = platform.login(request.url, request.session, request.body);
        response.status(status).set(headers).send(body);
      })
      .use("/sso", ...parsers, portico.listener);
}

const inFastify: Framework = async (portico, platform) => {
  const app = Fastify().decorateRequest("session");
  app.addContentTypeParser("application/x-www-form-urlencoded", { parseAs: "string" }, async (_, body) =>
    fieldsOf(body),
  );
  app.addHook("onRequest", async (request, reply) => {
    request.session = platform.sessionOf(request.headers.cookie);
    reply.headers(hostHeaders);
  });
  app.register(portico.fastify, { prefix: "/sso" });
  app.all("/login", (request, reply) => {
    const { status, headers, body } = platform.login(request.url, request.session, request.body);
    return reply.code(status).headers(headers).send(body);
  });
  await app.ready();
  return app.routing;
};

function inHono(parser?: "parseBody" | "formData"): Framework {
  return (portico, platform) => {
    const app = new Hono()
      .use(async (c, next) => {
        c.session = platform.sessionOf(c.req.header("cookie"));
        for (const [name, value] of Object.entries(hostHeaders)) c.header(name, value);
        const type = c.req.header("content-type");
        if (parser && type) await c.req[type.includes("json") ? "json" : parser]();
        await next();
      })
      .all("/sso/*", portico.hono)
      .all("/login", async (c) => {
        const form = c.req.method === "POST" ? await c.req.parseBody() : undefined;
        const { status, headers, body } = platform.login(c.req.url, c.session, form);
        return c.body(body, status, headers);
      });
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  };
}

/** Each mounts Portico at /sso as docs/embedding.md says, beside the platform's login page. */
export const frameworks = {
  "node:http": nodeHttp,
  Express: inExpress(),
  "Express behind its form and JSON parsers": inExpress(express.urlencoded({ extended: true }), express.json()),
  "Express behind its raw parser": inExpress(express.raw({ type: "*/*" })),
  "Fastify behind its parsers": inFastify,
  Hono: inHono(),
  "Hono behind parseBody": inHono("parseBody"),
  "Hono behind formData": inHono("formData"),
} satisfies Record<string, Framework>;
