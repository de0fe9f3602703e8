// Search, with the reasons for each result.

import { between, h, listOf, put } from "../dom.js";
import { day, language, t } from "../language.js";
import {
  field,
  heading,
  plainLink,
  queryForm,
  recordAddress,
  result,
  setTitle,
  textInput,
  typeSelect,
  yearInput,
} from "../parts.js";
import { address, asked, call, here } from "../server.js";

const FIRST_PAGE = 10;
const LONG_PAGE = 50;
const EXAMPLES = {
  spelling: "Nischni Nowgorod",
  inflection: "в Переславле-Залесском",
  former: "Загорск",
  term: "оз. Байкал",
  initials: "Л. Н. Толстого",
  layout: "Vjcrdf",
};

export async function show(main) {
  const text = asked.get("q")?.trim();
  const inside = asked.get("inside") && (await call("hierarchy", { id: asked.get("inside"), limit: 1 }));
  setTitle(text);
  main.classList.toggle("opening", !text);
  const form = searchForm(inside);
  put(
    main,
    text ? h("h1.unseen", t("section.search")) : [h("h1", t("search.title")), h("p.lead", t("search.lead"))],
    form,
  );
  if (!text) form.elements.q.focus();
  if (text) main.append(await results(text));
  else if (!inside) main.append(await overview());
}

function searchForm(inside) {
  const input = textInput("q", {
    type: "search",
    required: true,
    autocapitalize: "off",
    "aria-label": t("search.label"),
    placeholder: t("search.label"),
    "data-sverka-id": "",
  });
  const type = typeSelect();
  // Type-ahead knows nothing of `inside`, and would offer what lies outside.
  const followType = () => inside || (input.dataset.sverka = type.value);
  followType();
  type.addEventListener("change", followType);
  input.addEventListener("sverka:select", ({ detail }) => location.assign(recordAddress(detail.id)));
  return queryForm(
    "form.search",
    "./",
    h("div.query", { role: "search" }, input, h("button", t("search.go"))),
    h("div.narrowing", field(t("within"), textInput("within")), field(t("type"), type), field(t("year"), yearInput())),
    inside &&
      h(
        "p.inside",
        h("input", { type: "hidden", name: "inside", value: inside.id }),
        t("search.inside"),
        " ",
        plainLink(inside),
        " ",
        h("a.quiet", { href: here({ inside: null }) }, t("search.everywhere")),
      ),
  );
}

async function results(q) {
  const limit = Number(asked.get("limit")) || FIRST_PAGE;
  const narrowing = { within: asked.getAll("within"), type: asked.get("type"), year: asked.get("year") };
  const { results: found } = await call("search", { q, ...narrowing, inside: asked.get("inside"), limit, language });
  const verdict = found.length ? (found[0].match ? "search.sure" : "search.unsure") : "search.nothing";
  return h(
    "section.found",
    h("p.verdict", { role: "status" }, t(verdict)),
    listOf("ol.results", found, (each) => result(each)),
    h(
      "p.onward",
      found.length === limit && limit < LONG_PAGE && h("a", { href: here({ limit: LONG_PAGE }) }, t("search.more")),
      h("a", { href: address("ui/browse", { q, type: narrowing.type }) }, t("search.browse")),
      h("a", { href: address("ui/check", { q, ...narrowing }) }, t("search.check")),
    ),
  );
}

/** The size of the file, and those examples that this file has a sure answer to. */
async function overview() {
  const tried = Object.entries(EXAMPLES).map(async ([kind, q]) => {
    const {
      results: [first],
    } = await call("search", { q, limit: 1 });
    return first?.match && { kind, q, first };
  });
  const [health, ...examples] = await Promise.all([call("health"), ...tried]);
  const counts = Object.entries(health.types ?? {})
    .filter(([, count]) => count)
    .sort((a, b) => b[1] - a[1]);
  return h(
    "section.overview",
    listOf("ul.examples", examples.filter(Boolean), ({ kind, q, first }) =>
      h(
        "a",
        { href: address("./", { q }) },
        h("span.typed", q),
        heading(first.heading),
        h("small", t(`example.${kind}`)),
      ),
    ),
    health.records > 0 &&
      h(
        "p.holdings",
        t("count.records", { count: health.records }),
        ": ",
        between(
          ", ",
          counts.map(([type, count]) => t(`count.${type}`, { count })),
        ),
        ". ",
        health.loaded && t("search.loaded", { date: day(health.loaded) }),
      ),
  );
}
