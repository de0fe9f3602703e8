// One record, in its short, full and MARC views.

import { between, h, listOf, put } from "../dom.js";
import { day, number, t } from "../language.js";
import { copyButton, heading, marc, plainLink, section, seeAlso, setTitle, statusBadge, tabs } from "../parts.js";
import { address, asked, call, here } from "../server.js";

const VIEWS = { short: shortView, full: fullView, marc: marcView };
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
  const viewLinks = Object.keys(VIEWS).map((name) => [
    here({ view: name, offset: null, as: null }),
    t(`view.${name}`),
    name === view,
  ]);
  put(
    main,
    h("p.kicker", t(`type.${record.type}`), " ", h("code", record.id), " ", statusBadge(record.status)),
    h("h1.entry", heading(record.heading)),
    warning(record),
    h("div.viewbar", tabs(t("view"), viewLinks), copyButton(record.heading, t("copy.heading"))),
    await VIEWS[view](record),
  );
}

function warning({ status, links }) {
  if (status !== "deleted" && status !== "explanatory") return null;
  return h("div.notice", h("p", t(`record.${status}`)), seeAlso(links.filter(({ kind }) => kind === "replacement")));
}

/** As on a catalogue card. */
function shortView(record) {
  const variants = record.variants.map((variant) => variant.heading);
  const parents = record.parents.map((parent) => ({ ...parent, kind: "broader" }));
  return h(
    "article.card",
    h("p.title", heading(record.heading)),
    record.notes.map((note) => h("p", note)),
    variants.length > 0 && h("p.see", h("i", t("record.seen_from")), " ", variants.join("; ")),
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
    t(`form.${variant.kind}`),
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
        t("record.history"),
        listOf("ol.timeline", record.history, (name) => period(name, record)),
      ),
      section(t("record.variants"), facts(record.variants.map(variantRow))),
      section(t("record.links"), facts(links.map((link) => [t(`link.${link.kind}`), plainLink(link)]))),
    ),
    h(
      "aside",
      section(t("record.hierarchy"), hierarchy(record, below && below.children)),
      section(t("record.particulars"), particulars(record)),
      h("p.onward", h("a", { href: address("ui/browse", { q: record.heading }) }, t("search.browse"))),
    ),
    h(
      "div",
      section(t("record.romanisations"), facts(romanisations)),
      section(t("record.sources"), listOf("ul.sources", record.sources, String)),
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
  let years = attested ? t("period.attested", { year: String(attested) }) : "";
  if (since && until) years = `${since}–${until}`;
  else if (since || until) years = t(since ? "period.since" : "period.until", { year: String(since || until) });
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
      children.total > CHILDREN_ON_A_PAGE && pager(children),
      h("p.onward", h("a", { href: address("./", { inside: record.id }) }, t("record.search_inside"))),
    ],
  );
}

function pager({ total, offset, items }) {
  const end = offset + items.length;
  return h(
    "p.pager",
    offset > 0 &&
      h("a", { href: here({ offset: Math.max(0, offset - CHILDREN_ON_A_PAGE) }), rel: "prev" }, t("previous")),
    h("span", t("range", { from: offset + 1, to: end, total })),
    end < total && h("a", { href: here({ offset: end }), rel: "next" }, t("next")),
  );
}

function position({ latitude, longitude }) {
  const degrees = (value, side) => `${number(Math.abs(value), { maximumFractionDigits: 4 })}°\u00a0${t(side)}`;
  return `${degrees(latitude, latitude < 0 ? "south" : "north")}, ${degrees(longitude, longitude < 0 ? "west" : "east")}`;
}

function particulars(record) {
  const changed = record.version.replace(/^(\d{4})(\d\d)(\d\d).*/, "$1-$2-$3T12:00");
  return facts([
    [t("record.coordinates"), record.coordinates && position(record.coordinates)],
    [t("record.dates"), record.name.dates],
    [t("record.status"), t(`status.${record.status}`)],
    [t("record.format"), t("record.field", { flavour: FLAVOURS[record.flavour], tag: record.tag })],
    [t("record.file"), record.source],
    [t("record.changed"), changed.includes("T12") && Date.parse(changed) ? day(changed) : record.version],
  ]);
}

function marcView(record) {
  const shown = asked.get("as") || record.flavour;
  const flavourLinks = Object.entries(FLAVOURS).map(([flavour, name]) => [
    here({ as: flavour === record.flavour ? null : flavour }),
    flavour === record.flavour ? name : t("record.converted", { flavour: name }),
    flavour === shown,
  ]);
  const downloads = Object.entries(DOWNLOADS).map(([format, [name, ending]]) =>
    h(
      "a",
      { href: address("record", { id: record.id, format, as: asked.get("as") }), download: `${record.id}.${ending}` },
      name,
    ),
  );
  return h(
    "section",
    h("div.switch", tabs(t("record.format"), flavourLinks)),
    marc(record.marc),
    h("p.actions", copyButton(record.marc.join("\n") + "\n"), h("span.label", t("download")), downloads),
  );
}
