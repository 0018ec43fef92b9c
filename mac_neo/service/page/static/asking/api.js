// Talks to the service, with its token if it has one.

import { byId } from "../dom.js";

const TOKEN = `mac-neo token ${location.pathname}`; // a proxy may show several services under one host
let asking = null;

export class ServiceError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export const get = (path, parameters = {}, signal = null) =>
  call(`${path}?${new URLSearchParams(parameters)}`, { signal });

export const post = (path, body, signal = null) =>
  call(path, { method: "POST", body: JSON.stringify(body), signal });

/** A link may carry `#token=…`. It leaves the address at once, so that it is never shared. */
export function takeTokenFromAddress() {
  const [, token] = location.hash.match(/^#token=(.+)/) ?? [];
  if (!token) return;
  sessionStorage.setItem(TOKEN, new URLSearchParams(`t=${token.replaceAll("+", "%2B")}`).get("t"));
  history.replaceState(null, "", location.pathname + location.search);
}

async function call(path, options) {
  const token = sessionStorage.getItem(TOKEN);
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new ServiceError(
      "The service does not answer. Check that mac-neo serve is running, and try again.",
    );
  });
  if (response.status === 401) {
    await (asking ??= askForToken(Boolean(token)).finally(() => (asking = null)));
    return call(path, options);
  }
  const reply = await response.json().catch(() => null);
  options.signal?.throwIfAborted();
  if (response.ok && reply) return reply;
  throw new ServiceError(
    reply?.error ?? `The service failed with status ${response.status}. Try again.`,
    response.status,
  );
}

function askForToken(refused) {
  const dialog = byId("locked");
  const form = dialog.querySelector("form");
  dialog.querySelector(".outcome").hidden = !refused;
  form.reset();
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      if (form.token.validity.valid) sessionStorage.setItem(TOKEN, form.token.value.trim());
      resolve();
    };
  });
}
