// One record, in its short, full and MARC views.

import { between, h, listOf, put } from "../dom.js";
import { day, number, t } from "../language.js";
import { map } from "../map.js";
import {
  FORMS,
  STATUSES,
  TYPES,
  copyButton,
  heading,
  marc,
  pager,
  plainLink,
  saveButton,
  section,
  seeAlso,
  setTitle,
  statusBadge,
  tabs,
} from "../parts.js";
import { address, asked, call, here, request } from "../server.js";

const VIEWS = { short: [t("Short"), shortView], full: [t("Full"), fullView], marc: ["MARC", marcView] };
const LINKS = {
  narrower: t("narrower"),
  earlier: t("earlier"),
  later: t("later"),
  pseudonym: t("pseudonym"),
  real_name: t("real name"),
  replacement: t("replacement"),
  related: t("related"),
};
const WARNINGS = {
  deleted: t("This record has been deleted. Do not use its heading."),
  explanatory: t("This record only tells readers where to look. Nothing is filed under it."),
};
const FLAVOURS = { rusmarc: "RUSMARC", marc21: "MARC 21" };
const DOWNLOADS = {
  iso2709: ["ISO 2709", "mrc"],
  marcxml: ["MARCXML", "xml"],
  json: ["MARC-in-JSON", "json"],
  csv: ["CSV", "csv"],
  skos: ["SKOS", "jsonld"],
};
const CHILDREN_ON_A_PAGE = 40;

export async function show(main) {
  const view = Object.hasOwn(VIEWS, asked.get("view")) ? asked.get("view") : "full";
  const record = await call("record", { id: asked.get("id"), as: asked.get("as") });
  setTitle(record.heading);
  const viewLinks = Object.entries(VIEWS).map(([name, [label]]) => [
    here({ view: name, offset: null, as: null }),
    label,
    name === view,
  ]);
  put(
    main,
    h("p.kicker", TYPES[record.type], " ", h("code", record.id), " ", statusBadge(record.status)),
    h("h1.entry", heading(record.heading)),
    warning(record),
    h("div.viewbar", tabs(t("View"), viewLinks), copyButton(record.heading, t("Copy the heading"))),
    await VIEWS[view][1](record),
  );
}

function warning({ status, links }) {
  if (!WARNINGS[status]) return null;
  return h("div.notice", h("p", WARNINGS[status]), seeAlso(links.filter(({ kind }) => kind === "replacement")));
}

/** As on a catalogue card. */
function shortView(record) {
  const variants = record.variants.map((variant) => variant.heading);
  const parents = record.parents.map((parent) => ({ ...parent, kind: "broader" }));
  return h(
    "article.card",
    h("p.title", heading(record.heading)),
    record.notes.map((note) => h("p", note)),
    variants.length > 0 && h("p.see", h("i", t("used for")), " ", variants.join("; ")),
    seeAlso([...parents, ...otherLinks(record)]),
  );
}

const otherLinks = ({ links, status }) =>
  links.filter(({ kind }) => kind !== "broader" && !(kind === "replacement" && status === "deleted"));

async function fullView(record) {
  const inHistory = new Set(record.history.map((name) => name.heading));
  const links = otherLinks(record).filter((link) => !inHistory.has(link.heading));
  const offset = Math.max(0, Number(asked.get("offset")) || 0);
  const below = record.children > 0 && (await call("hierarchy", { id: record.id, offset, limit: CHILDREN_ON_A_PAGE }));
  const romanisations = Object.entries(record.romanisations).map(([scheme, text]) => [scheme, heading(text)]);
  const variantRow = (variant) => [
    FORMS[variant.kind],
    [variant.heading, h("small", between(", ", [variant.language, variant.attested && String(variant.attested)]))],
  ];
  return h(
    "div.columns",
    h(
      "div",
      record.notes.length > 0 &&
        h(
          "section.notes",
          record.notes.map((note) => h("p", note)),
        ),
      section(
        t("Names over time"),
        listOf("ol.timeline", record.history, (name) => period(name, record)),
      ),
      section(t("Other forms"), facts(record.variants.map(variantRow))),
      section(t("See also"), facts(links.map((link) => [LINKS[link.kind], plainLink(link)]))),
    ),
    h(
      "aside",
      section(t("Place in the hierarchy"), hierarchy(record, below && below.children)),
      section(t("Particulars"), map([record]), particulars(record)),
      h(
        "p.onward",
        h("a", { href: address("ui/browse", { q: record.heading }) }, t("See it in the alphabetical list")),
      ),
    ),
    h(
      "div",
      section(t("Romanisations"), facts(romanisations)),
      section(t("Sources"), listOf("ul.sources", record.sources, String)),
    ),
  );
}

/** Pairs of label and value. A label that repeats is shown once. */
function facts(pairs) {
  const groups = new Map();
  for (const [label, value] of pairs) if (value) groups.set(label, [...(groups.get(label) ?? []), value]);
  return (
    groups.size > 0 &&
    h(
      "dl.facts",
      [...groups].map(([label, values]) => [h("dt", label), values.map((value) => h("dd", value))]),
    )
  );
}

// Beside the heading and its parents, the location would only say it all again.
const withoutLocation = (text) => text.replace(/ \([^()]*\)$/, "");

function period({ id, heading: text, since, until, attested, current }, record) {
  let years = attested ? t("in {year}", { year: String(attested) }) : "";
  if (since && until) years = `${since}–${until}`;
  else if (since) years = t("from {year}", { year: String(since) });
  else if (until) years = t("until {year}", { year: String(until) });
  const name = id && id !== record.id ? plainLink({ id, heading: text }) : withoutLocation(text);
  return [h("span.years", years), h("span.name", { "aria-current": Boolean(current) && "true" }, name)];
}

function hierarchy(record, children) {
  const above = (record.ancestors.length ? record.ancestors : record.parents).toReversed();
  if (!above.length && !children) return null;
  const names = children ? children.items.map((child) => withoutLocation(child.heading)) : [];
  const link = ({ id, heading: text }) => {
    const name = withoutLocation(text);
    return plainLink({ id, heading: names.indexOf(name) === names.lastIndexOf(name) ? name : text });
  };
  return h(
    "div.tree",
    listOf("ol.above", above, link),
    h("p.self", withoutLocation(record.heading)),
    children && [
      listOf("ul.below", children.items, link),
      children.total > CHILDREN_ON_A_PAGE &&
        pager(children.offset, children.items.length, children.total, CHILDREN_ON_A_PAGE),
      h("p.onward", h("a", { href: address("./", { inside: record.id }) }, t("Search within it"))),
    ],
  );
}

function position({ latitude, longitude }) {
  const degrees = (value, side) => `${number(Math.abs(value), { maximumFractionDigits: 4 })}°\u00a0${side}`;
  return `${degrees(latitude, latitude < 0 ? t("S") : t("N"))}, ${degrees(longitude, longitude < 0 ? t("W") : t("E"))}`;
}

function particulars(record) {
  const changed = record.version.replace(/^(\d{4})(\d\d)(\d\d).*/, "$1-$2-$3T12:00");
  return facts([
    [t("coordinates"), record.coordinates && position(record.coordinates)],
    [t("dates"), record.name.dates],
    ...record.identifiers.map(({ label, value, uri, cancelled }) => [
      label || t("other number"),
      cancelled ? `${value} (${t("cancelled")})` : uri ? h("a", { href: uri, rel: "noreferrer" }, value) : value,
    ]),
    [t("status"), STATUSES[record.status]],
    [t("format"), t("{flavour}, field {tag}", { flavour: FLAVOURS[record.flavour], tag: record.tag })],
    [t("source file"), record.source],
    [t("changed"), changed.includes("T12") && Date.parse(changed) ? day(changed) : record.version],
  ]);
}

function marcView(record) {
  const shown = asked.get("as") || record.flavour;
  const flavourLinks = Object.entries(FLAVOURS).map(([flavour, name]) => [
    here({ as: flavour === record.flavour ? null : flavour }),
    flavour === record.flavour ? name : t("Converted to {flavour}", { flavour: name }),
    flavour === shown,
  ]);
  const downloads = Object.entries(DOWNLOADS).map(([format, [name, ending]]) =>
    h(
      "a",
      { href: address("record", { id: record.id, format, as: asked.get("as") }), download: `${record.id}.${ending}` },
      name,
    ),
  );
  const trouble = h("div");
  const inCp1251 = () => request("record", { id: record.id, format: "iso2709", as: shown, encoding: "cp1251" });
  downloads.splice(1, 0, saveButton("ISO 2709, Windows-1251", `${record.id}.mrc`, inCp1251, trouble));
  return h(
    "section",
    h("div.switch", tabs(t("format"), flavourLinks)),
    marc(record.marc),
    h("p.actions", copyButton(record.marc.join("\n") + "\n"), h("span.label", t("Download")), downloads),
    record.warnings.map((warning) => h("div.notice", h("p", warning))),
    trouble,
  );
}
