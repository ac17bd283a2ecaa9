import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { fromEvent, isObservable, lastValueFrom, takeUntil, tap } from "rxjs";
import { fail, InputError } from "../../runtime/input-error.js";
import { LIMITS } from "../../runtime/limits.js";
import { packagePath } from "../../runtime/package.js";
import { toJsonText } from "../../runtime/text/infinity.js";
import { messageOf } from "../../runtime/text/phrases.js";
import { violationsOf } from "../../runtime/text/validate.js";
import type { Route } from "./routes.js";

/** A graph file, with room for its quotes to be escaped. */
const REQUEST_BYTES = 2 * LIMITS.fileBytes;

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src blob: data:; connect-src 'self'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "same-origin",
  "Cache-Control": "no-store",
};

const ASSETS = new Map([
  ["/", { file: "index.html", type: "text/html" }],
  ["/page.js", { file: "page.js", type: "text/javascript" }],
  ["/page.css", { file: "page.css", type: "text/css" }],
]);

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Serves the editor on loopback only. Every request needs the token in the returned URL. */
export async function serveEditor(
  routes: ReadonlyMap<string, Route>,
  port: number,
): Promise<{ server: Server; url: string }> {
  const token = randomBytes(24).toString("hex");
  const server = createServer((request, response) => {
    respond(request, response, routes, token).catch((error) => {
      const status = error instanceof Refusal ? error.status : error instanceof InputError ? 422 : 500;
      if (!response.headersSent)
        response.writeHead(status, { ...HEADERS, "Content-Type": "application/json", Connection: "close" });
      response.end(`${JSON.stringify({ error: messageOf(error) })}\n`);
    });
  });
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    fail({ file: `--port ${port}` }, `cannot listen (${messageOf(error)}); choose another port`);
  }
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}` };
}

async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  routes: ReadonlyMap<string, Route>,
  token: string,
): Promise<void> {
  const path = admit(request, token);
  const [asset, route] = [ASSETS.get(path), routes.get(path)];
  if (asset && request.method === "GET") {
    const contents = readFileSync(packagePath("dist/editor/page", asset.file), "utf8");
    response.writeHead(200, { ...HEADERS, "Content-Type": `${asset.type}; charset=utf-8` });
    return void response.end(path === "/" ? contents.replaceAll("TOKEN", token) : contents);
  }
  if (!route || request.method !== "POST") throw new Refusal(404, "there is nothing here");

  const body = await bodyOf(request);
  const [violation] = violationsOf(route.schema, body, "key");
  if (violation) throw new Refusal(400, violation.message);
  const gone = new AbortController();
  response.on("close", () => gone.abort());
  const answer = await route.answer(body as never, gone.signal);
  const send = (value: unknown): void => {
    if (!response.headersSent) response.writeHead(200, { ...HEADERS, "Content-Type": "application/json" });
    response.write(`${toJsonText(value)}\n`);
  };
  if (isObservable(answer))
    await lastValueFrom(answer.pipe(takeUntil(fromEvent(gone.signal, "abort")), tap(send)), {
      defaultValue: undefined,
    });
  else send(answer);
  response.end();
}

/** Returns the request's path. The Host check stops DNS rebinding, and the Origin check other pages. */
function admit({ headers: { host = "", origin }, socket, url = "" }: IncomingMessage, token: string): string {
  const hosts = ["127.0.0.1", "localhost"].map((name) => `${name}:${socket.localPort}`);
  if (!hosts.includes(host)) throw new Refusal(403, "this server answers only to its loopback address");
  if (origin !== undefined && origin !== `http://${host}`)
    throw new Refusal(403, "this server answers only to its own page");
  const [path, query] = url.split("?");
  const [given, own] = [new URLSearchParams(query).get("token") ?? "", token].map((text) => Buffer.from(text));
  if (given.length !== own.length || !timingSafeEqual(given, own))
    throw new Refusal(403, "the token is wrong; open the address that linkflow edit printed");
  return path;
}

async function bodyOf(request: IncomingMessage): Promise<unknown> {
  const pieces: Buffer[] = [];
  let size = 0;
  const tooLarge = new Refusal(413, `a request may hold ${REQUEST_BYTES / 2 ** 20} MiB`);
  if (Number(request.headers["content-length"]) > REQUEST_BYTES) throw tooLarge;
  for await (const piece of request.iterator({ destroyOnReturn: false })) {
    size += piece.length;
    if (size > REQUEST_BYTES) throw tooLarge;
    pieces.push(piece);
  }
  try {
    return JSON.parse(Buffer.concat(pieces).toString());
  } catch {
    throw new Refusal(400, "the request is not JSON");
  }
}
