// Pieces that several views use.

import { between, h, put } from "./dom.js";
import { number, t } from "./language.js";
import { ServerError, address, asked, here } from "./server.js";

export const TYPES = { place: t("Place"), person: t("Person"), organisation: t("Organisation"), other: t("Other") };
export const STATUSES = {
  established: t("established"),
  provisional: t("provisional"),
  explanatory: t("explanatory"),
  deleted: t("deleted"),
};
export const FORMS = {
  variant: t("variant"),
  parallel: t("parallel form"),
  acronym: t("acronym"),
  earlier: t("former name"),
  later: t("later name"),
  pseudonym: t("pseudonym"),
  real_name: t("real name"),
};
const SEE = {
  broader: t("see also broader"),
  narrower: t("see also narrower"),
  earlier: t("see also earlier"),
  later: t("see also later"),
  pseudonym: t("see also the pseudonym"),
  real_name: t("see also the real name"),
  replacement: t("replaced by"),
  related: t("see also"),
};
const ERROR_TITLES = {
  401: t("This server needs its token"),
  403: t("That is not allowed"),
  404: t("Not found"),
  409: t("That was not saved"),
  413: t("That is past a limit"),
  503: t("The service is unavailable"),
  507: t("That was not saved"),
};
const CONFIRMATION_MS = 1600;

export const recordAddress = (id, more) => address("ui/record", { id, ...more });

export function setTitle(...parts) {
  document.title = [...parts.filter(Boolean), t("Sverka")].join(" – ");
}

/** A heading as a printed catalogue sets it: the entry word strong, what is in brackets light. */
export function heading(text) {
  const [, entry, rest, brackets] = text.match(/^(.*?)((?:, .*?)?)((?: \([^()]*\))?)$/s);
  return h("span.heading", h("b", entry), rest, brackets && [" ", h("span.qualifiers", brackets.trim())]);
}

/** A link to the record, or just the heading where it has no record of its own. */
export function recordLink({ id, heading: text }, render = heading) {
  return id ? h("a.record", { href: recordAddress(id) }, render(text)) : h("span", render(text));
}

export const plainLink = (record) => recordLink(record, String);

export function statusBadge(status) {
  return status && status !== "established" && h(`span.badge.${status}`, STATUSES[status]);
}

export function score({ score: value, match }) {
  const bar = h("span.bar");
  bar.style.setProperty("--share", `${value}%`);
  // Rounded down, so that a near certainty is never shown as one.
  const shown = value > 0 && value < 1 ? "<1" : number(Math.floor(value));
  return h(
    `span.score${match ? ".sure" : ""}`,
    { title: t("The probability that this is the record meant") },
    shown,
    h("small", "%"),
    bar,
  );
}

export function seeAlso(links) {
  return links.map((link) => h("p.see", h("i", SEE[link.kind]), " ", plainLink(link)));
}

/** A search result. `extras` go beneath it. */
export function result(found, ...extras) {
  const variant = found.matched_kind !== "heading" && !found.reason.includes(found.matched) && found.matched;
  return [
    score(found),
    h(
      "div",
      h(
        "p.title",
        recordLink(found),
        found.match && [" ", h("span.badge.sure", t("sure match"))],
        " ",
        statusBadge(found.status),
      ),
      h(
        "p.reason",
        between("; ", [variant && `${FORMS[found.matched_kind] ?? found.matched_kind} ${variant}`, found.reason]),
      ),
      seeAlso(found.see_also),
      extras,
    ),
    h("p.identity", h("span", TYPES[found.type]), " ", h("code", found.id)),
  ];
}

export function field(label, control, hint) {
  return h("label.field", h("span", label), control, hint && h("small", hint));
}

/** An input that shows the page's parameter of the same name. */
export function textInput(name, attributes) {
  return h("input", { name, value: asked.get(name), autocomplete: "off", spellcheck: "false", ...attributes });
}

export const yearInput = () => textInput("year", { type: "number", min: 1, max: 9999 });

/** `options` are pairs of value and label. */
export function select(name, options, chosen = asked.get(name)) {
  const isChosen = (value) => String(value) === String(chosen ?? "");
  return h(
    "select",
    { name },
    options.map(([value, label]) => h("option", { value, selected: isChosen(value) }, label)),
  );
}

export function typeSelect(chosen, emptyLabel = t("Any type")) {
  return select("type", [["", emptyLabel], ...Object.entries(TYPES)], chosen);
}

/** A form that leads to `path` with its filled fields, and no empty ones, in the address. */
export function queryForm(selector, path, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    const data = new FormData(event.target);
    const lines = (name) => data.getAll(name).flatMap((value) => value.split("\n").map((line) => line.trim()));
    location.assign(address(path, Object.fromEntries([...data.keys()].map((name) => [name, lines(name)]))));
  };
  return h(selector, { onsubmit }, children);
}

/** `links` are triples of address, label and whether it is the current one. */
export function tabs(label, links) {
  return h(
    "nav.tabs",
    { "aria-label": label },
    links.map(([href, text, current]) => h("a", { href, "aria-current": current && "page" }, text)),
  );
}

/** Links to the pages before and after this one, which shows `shown` things from `offset` on. */
export function pager(offset, shown, total, pageSize) {
  const end = offset + shown;
  return h(
    "p.pager",
    offset > 0 && h("a", { href: here({ offset: Math.max(0, offset - pageSize) }), rel: "prev" }, t("← Previous")),
    h("span", t("{from}–{to} of {total}", { from: offset + 1, to: end, total })),
    end < total && h("a", { href: here({ offset: end }), rel: "next" }, t("Next →")),
  );
}

export function section(title, ...content) {
  return content.flat().some(Boolean) && h("section", h("h2", title), content);
}

/** MARC fields in the line form, with tags and subfield codes set off. The text stays exactly as it came. */
export function marc(lines) {
  const coded = (text) => text.split(/(\$.)/).map((part, position) => (position % 2 ? h("span.code", part) : part));
  return h(
    "pre.marc",
    lines.map((line) => h("span.line", h("b", line.slice(0, 3)), coded(line.slice(3)), "\n")),
  );
}

async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Without HTTPS, as on many a library's own network, only the old way is allowed.
  const supply = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", supply, { once: true });
  if (!document.execCommand("copy")) throw new Error("The browser refused to copy.");
}

export function copyButton(text, label = t("Copy")) {
  const button = h("button.minor", { type: "button", "aria-live": "polite" }, label);
  button.addEventListener("click", async () => {
    put(
      button,
      await copy(text).then(
        () => t("Copied"),
        () => t("Could not copy"),
      ),
    );
    setTimeout(() => put(button, label), CONFIRMATION_MS);
  });
  return button;
}

export function failure(error) {
  if (!(error instanceof ServerError)) console.error(error);
  const title = ERROR_TITLES[error.status === 0 ? 503 : error.status] ?? t("That could not be done");
  return h("div.notice.failure", { role: "alert" }, h("strong", title), h("p", error.message));
}

/** Downloads a file, and tells in `trouble` what the server could not put in it. By default the server names it. */
export async function saveFile(fetchFile, trouble, fileName) {
  try {
    const response = await fetchFile();
    if (!response.ok) throw new Error((await response.json()).error);
    const header = (name) => response.headers.get(name) ?? "";
    const [, encoded, plain] = header("Content-Disposition").match(/filename(?:\*=utf-8''(.*)|="(.*)")/) ?? [];
    const download = fileName ?? plain ?? decodeURIComponent(encoded);
    h("a", { href: URL.createObjectURL(await response.blob()), download }).click();
    const characters = (header("Sverka-Replaced-Characters").match(/U\+\w+/g) ?? [])
      .map((code) => `${String.fromCodePoint(parseInt(code.slice(2), 16))} (${code})`)
      .join(", ");
    const count = Number(header("Sverka-Unlinked-Records"));
    const notices = [
      characters && t("These characters do not fit in the encoding, and were replaced: {characters}", { characters }),
      count > 1 && t("Records that did not get their links: {count}. The first:", { count: number(count) }),
      decodeURIComponent(header("Sverka-Notice")),
    ].filter(Boolean);
    put(trouble, notices.length > 0 && h("div.notice", { role: "status" }, h("p", notices.join(" "))));
  } catch (error) {
    put(trouble, failure(error));
  }
}

export function saveButton(name, fileName, fetchFile, trouble) {
  return h("button.link", { type: "button", onclick: () => saveFile(fetchFile, trouble, fileName) }, name);
}
