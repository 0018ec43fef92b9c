// The dialog that lists the saved results.

import { addressOfResult } from "./address.js";
import { get } from "./api.js";
import { byId, element } from "../dom.js";
import { coalesced } from "./search.js";
import { aboutWhom, counted, listed } from "../wording.js";

const TIMES = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

const dialog = byId("results");
const [list, outcome, more, close] = ["ul", ".outcome", "[name=more]", "[name=close]"].map((part) =>
  dialog.querySelector(part),
);
let loading = new AbortController();

close.onclick = () => dialog.close();

/** A click on a result calls `open(address)`. */
export function listResults(open) {
  list.replaceChildren();
  more.hidden = true;
  more.onclick = () => extend(open);
  dialog.showModal();
  extend(open);
}

async function extend(open) {
  loading.abort();
  const { signal } = (loading = new AbortController());
  outcome.textContent = "Loading…";
  try {
    const found = await get("page/api/results", { offset: list.children.length }, signal);
    const rows = found.results.map((result) => row(result, open));
    list.append(...rows);
    rows[0]?.querySelector("a").focus();
    more.hidden = !found.more;
    outcome.textContent = list.children.length
      ? ""
      : "Nothing is saved yet. Search, and press Save to Neo4j.";
  } catch (error) {
    if (!signal.aborted) outcome.textContent = error.message;
  }
}

function row(result, open) {
  const href = addressOfResult(result.name);
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // these open another tab
    event.preventDefault();
    dialog.close();
    open(href);
  };
  const links = [
    element("a", { href, onclick }, result.name),
    ...(result.address ? [browserLink(result.address, "Neo4j Browser")] : []),
  ];
  return element("li", {}, ...links, element("p", { className: "hint" }, facts(result)));
}

const browserLink = (href, text) =>
  element("a", { href, target: "_blank", rel: "noopener noreferrer" }, text);

/** A link to Neo4j Browser for an opened result, and `follow(shown)`, which has it draw that community. */
export function linkIntoResult(search) {
  const link = Object.assign(browserLink("", "Draw it in Neo4j Browser"), { hidden: true });
  let shown = null;
  const ask = async () =>
    Object.assign(link, {
      href: (await search.ask("link", { ...shown, ...search.body })).address,
      hidden: false,
    });
  const refresh = coalesced(ask, () => (link.hidden = true));
  return { link, follow: (latest) => refresh((shown = latest)) };
}

function facts(result) {
  const { dataset, query, around, size, partition_count: count, created, tags } = result;
  const found = size
    ? `${counted(count, "group")} of ${[...new Set(size)].join(" to ")}`
    : counted(count, "community", "communities");
  return [
    dataset,
    `${found} ${aboutWhom(query, around)}`.trim(),
    TIMES.format(new Date(created)),
    tags.length && `tagged ${listed(tags)}`,
    result.refresh_error && "its last refresh failed",
  ]
    .filter(Boolean)
    .join(" · ");
}
