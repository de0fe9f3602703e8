// Addresses, and calls to the server. Everything is relative to the page's base, which may be a proxy's sub-path.

import { language, t } from "./language.js";

export const asked = new URLSearchParams(location.search);
asked.delete("token"); // the base holds it

/** The name of the visitor's token, and their rights as api/http/rights.py names them. */
export const { visitor } = document.documentElement.dataset;
export const may = (right) => document.documentElement.dataset.rights.split(" ").includes(right);

export function address(path, parameters = {}) {
  const url = new URL(path, document.baseURI);
  url.username = url.password = ""; // fetch() refuses an address that holds them
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values].flat()) {
      if (value || value === 0) url.searchParams.append(name, value);
    }
  }
  return url.href;
}

/** This page's address, with some parameters changed. */
export function here(changes) {
  const kept = Object.fromEntries([...asked.keys()].map((name) => [name, asked.getAll(name)]));
  const { view } = document.documentElement.dataset;
  return address(view === "search" ? "./" : `ui/${view}`, { ...kept, ...changes });
}

export class ServerError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

function parse(status, text) {
  let reply = null;
  try {
    reply = text ? JSON.parse(text) : {};
  } catch {
    // a proxy's own error page
  }
  if (status >= 200 && status < 300 && reply) return reply;
  throw new ServerError(
    status,
    reply?.error ?? (status ? `HTTP ${status}` : t("The server did not answer. Try again in a moment.")),
  );
}

export async function request(path, parameters, options) {
  try {
    return await fetch(address(path, { ...parameters, language }), options);
  } catch {
    throw new ServerError(0, t("The server did not answer. Try again in a moment."));
  }
}

export async function call(path, parameters, options) {
  const response = await request(path, parameters, options);
  return parse(response.status, await response.text());
}

export function send(method, path, content) {
  return call(path, {}, { method, headers: { "Content-Type": "application/json" }, body: JSON.stringify(content) });
}

/** Not fetch(), which cannot report progress. */
export async function upload(path, parameters, file, onProgress) {
  const transfer = new XMLHttpRequest();
  await new Promise((ended) => {
    transfer.open("POST", address(path, { ...parameters, language }));
    transfer.setRequestHeader("Content-Type", "application/octet-stream");
    transfer.upload.addEventListener("progress", (event) => onProgress(event.loaded / event.total || 0));
    transfer.addEventListener("loadend", ended);
    transfer.send(file);
  });
  return parse(transfer.status, transfer.responseText);
}

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
