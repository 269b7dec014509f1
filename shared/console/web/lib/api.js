// Requests to the public API, and its errors as sentences.

import { parseReply } from "./json.js";

const TOKEN_KEY = "termvault.token";

/** The API's address, with the stage's prefix if there is one, and no final slash. */
export const API = location.origin + location.pathname.replace(/\/console(\/.*)?$/, "");

export const token = {
  get: () => localStorage.getItem(TOKEN_KEY),
  set: (/** @type {string | null} */ value) =>
    value ? localStorage.setItem(TOKEN_KEY, value) : localStorage.removeItem(TOKEN_KEY),
};

/** Fields of an error's body that speak of the whole request. */
const GENERAL = ["cause", "detail", "exception", "error", "non_field_errors", "message", "__all__"];

/**
 * An error's body as a sentence about the whole request, and one for each field.
 * @param {unknown} body
 */
export function readProblems(body) {
  const entries = Object.entries(body && typeof body === "object" ? body : {});
  const all = new Map(entries.map(([key, said]) => [key, [said].flat().join(" ")]));
  /** @type {Problems} */
  const fields = Object.fromEntries([...all].filter(([key]) => !GENERAL.includes(key)));
  const general = GENERAL.map((key) => all.get(key)).find(Boolean);
  return { general, fields };
}

export class ApiError extends Error {
  /**
   * @param {number} status 0 if no reply came.
   * @param {unknown} body
   */
  constructor(status, body) {
    const { general, fields } = readProblems(body);
    super(general ?? (Object.values(fields).join(" ") || `The server answered with status ${status}.`));
    this.status = status;
    this.fields = fields;
  }
}

export const unreachable = () =>
  new ApiError(0, { detail: "The server cannot be reached. Check your connection and try again." });

/** Tells the session that the server no longer knows its token. */
export const events = new EventTarget();

/** @typedef {{ body?: unknown, headers?: Record<string, string>, signal?: AbortSignal }} Options */

/** The milliseconds after which a read is sent again when the server is busy, as AWS is with few functions to spare. */
const PAUSES = [300, 1000];

/** @type {(url: string, options: RequestInit) => Promise<Response>} */
async function fetchPatiently(url, options) {
  for (const pause of options.method === "GET" ? PAUSES : []) {
    const reply = await fetch(url, options);
    if (reply.status !== 429 && reply.status !== 503) return reply;
    await new Promise((resume) => setTimeout(resume, pause * (1 + Math.random())));
  }
  return fetch(url, options);
}

/**
 * Sends a request, and returns its reply whatever the status. A body that is not text or a form goes as JSON.
 * @param {string} method
 * @param {string} path
 * @param {Options} options
 */
export async function exchange(method, path, { body, headers, signal } = {}) {
  const key = token.get();
  const isForm = body instanceof FormData;
  const exactPath = new URL(`http://api${path}`).pathname;
  try {
    return await fetchPatiently(API + path, {
      method,
      signal,
      body: isForm || typeof body === "string" ? body : JSON.stringify(body),
      headers: {
        ...(key && { Authorization: `Token ${key}` }),
        // One of AWS's gateways decodes the path, and cuts it at a question mark.
        ...(exactPath.includes("%") && { "X-Termvault-Path": exactPath }),
        ...(body !== undefined && !isForm && { "Content-Type": "application/json" }),
        ...headers,
      },
    });
  } catch {
    throw unreachable();
  }
}

/**
 * Like `exchange`, but a refusal is thrown.
 * @type {typeof exchange}
 */
export async function request(method, path, options) {
  const reply = await exchange(method, path, options);
  if (reply.ok) return reply;
  if (reply.status === 401 && !options?.headers?.Authorization) events.dispatchEvent(new Event("refused"));
  throw new ApiError(reply.status, await reply.json().catch(() => null));
}

/**
 * @param {Response} reply
 * @returns {Promise<any>}
 */
async function bodyOf(reply) {
  const text = await reply.text().catch(() => Promise.reject(unreachable()));
  return text ? parseReply(text) : null;
}

/** @type {(method: string, path: string, options?: Options) => Promise<any>} */
export const send = async (method, path, options) => bodyOf(await request(method, path, options));

/** @type {(path: string, signal?: AbortSignal) => Promise<any>} */
export const get = (path, signal) => send("GET", path, { signal });

/**
 * @template T
 * @typedef {{ items: T[], total: number, page: number, pages: number }} Page
 */

/** @type {(path: string, signal?: AbortSignal) => Promise<Page<any>>} */
export async function getPage(path, signal) {
  const reply = await request("GET", path, { signal });
  const items = await bodyOf(reply);
  /** @type {(name: string, otherwise: number) => number} */
  const header = (name, otherwise) => Number(reply.headers.get(name) ?? otherwise);
  return { items, total: header("num_found", items.length), page: header("page_number", 1), pages: header("pages", 1) };
}

/** @type {(path: string, signal?: AbortSignal) => Promise<any[]>} */
export async function getAll(path, signal) {
  const items = [];
  for (let page = 1, pages = 1; page <= pages; page++) {
    const found = await getPage(`${path}${path.includes("?") ? "&" : "?"}limit=1000&page=${page}`, signal);
    items.push(...found.items);
    pages = found.pages;
  }
  return items;
}
