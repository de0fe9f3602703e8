// Search, with the reasons for each result.

import { between, h, listOf, put } from "../dom.js";
import { day, plural, t } from "../language.js";
import { map } from "../map.js";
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
import { address, asked, call, here, may } from "../server.js";
import { isTooLongForAName, namesInside } from "./names.js";

const FIRST_PAGE = 10;
const LONG_PAGE = 50;
const LIKELY = 10;
const EXAMPLES = {
  "Nischni Nowgorod": t("German spelling"),
  "в Переславле-Залесском": t("inflected"),
  "Загорск": t("former name"),
  "оз. Байкал": t("abbreviated"),
  "Л. Н. Толстого": t("initials first"),
  "Vjcrdf": t("wrong keyboard layout"),
};
const COUNTED = {
  place: (count) => plural("{count} place", "{count} places", { count }),
  person: (count) => plural("{count} person", "{count} persons", { count }),
  organisation: (count) => plural("{count} organisation", "{count} organisations", { count }),
  other: (count) => plural("{count} other", "{count} others", { count }),
};

export async function show(main) {
  const text = asked.get("q")?.trim();
  const inside = asked.get("inside") && (await call("hierarchy", { id: asked.get("inside"), limit: 1 }));
  setTitle(text);
  main.classList.toggle("opening", !text);
  const form = searchForm(inside);
  put(
    main,
    text
      ? h("h1.unseen", t("Search"))
      : [
          h("h1", t("Find the accepted heading")),
          h("p.lead", t("Write the name as your source gives it: in any script, case or spelling.")),
        ],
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
    "aria-label": t("A place, person or organisation"),
    placeholder: t("A place, person or organisation"),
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
    h("div.query", { role: "search" }, input, h("button", t("Search", { context: "button" }))),
    h(
      "div.narrowing",
      field(t("Country, region or district"), textInput("within")),
      field(t("Type"), type),
      field(t("Year"), yearInput()),
    ),
    inside &&
      h(
        "p.inside",
        h("input", { type: "hidden", name: "inside", value: inside.id }),
        t("Only within"),
        " ",
        plainLink(inside),
        " ",
        h("a.quiet", { href: here({ inside: null }) }, t("search everywhere")),
      ),
  );
}

/** A record is sure, or its name leaves none of the query's words over. */
function isOneName([first]) {
  return first && (first.match || (first.score >= LIKELY && !first.reasons.some(({ code }) => code === "extra_word")));
}

async function results(q) {
  const limit = Number(asked.get("limit")) || FIRST_PAGE;
  const narrowing = { within: asked.getAll("within"), type: asked.get("type"), year: asked.get("year") };
  const inside = asked.get("inside");
  const { results: found } =
    isTooLongForAName(q) && !inside ? { results: [] } : await call("search", { q, ...narrowing, inside, limit });
  const names = !isOneName(found) && !inside && !asked.has("limit") && (await namesInside(q, narrowing));
  if (names) {
    return h(
      "section.found",
      h("p.verdict", { role: "status" }, t("No record fits the whole query. These names were found in it.")),
      names,
      h(
        "p.onward",
        found.length > 0 && h("a", { href: here({ limit }) }, t("Search for it as one name")),
        may("tools") && h("a", { href: address("ui/check", { q, ...narrowing }) }, t("Check it as a new heading")),
      ),
    );
  }
  let verdict = t("No record matches safely. Compare these, or say where or when.");
  if (!found.length) verdict = t("Nothing was found.");
  else if (found[0].match) verdict = t("One record matches safely.");
  const homonyms = found.filter((each) => each.coordinates && !found[0].match && each.matched === found[0].matched);
  const pinned = homonyms.length > 1 ? homonyms.slice(0, FIRST_PAGE) : [];
  const pinOf = (each) => pinned.indexOf(each) + 1;
  return h(
    "section.found",
    h("p.verdict", { role: "status" }, verdict),
    h(
      "div.beside-map",
      listOf("ol.results", found, (each) =>
        result(each, pinOf(each) > 0 && h("p.reason", t("On the map: {number}", { number: pinOf(each) }))),
      ),
      map(pinned.map((each) => ({ ...each, label: pinOf(each) }))),
    ),
    h(
      "p.onward",
      found.length === limit && limit < LONG_PAGE && h("a", { href: here({ limit: LONG_PAGE }) }, t("More results")),
      h("a", { href: address("ui/browse", { q, type: narrowing.type }) }, t("See it in the alphabetical list")),
      may("tools") && h("a", { href: address("ui/check", { q, ...narrowing }) }, t("Check it as a new heading")),
    ),
  );
}

/** The size of the file, and those examples that this file has a sure answer to. */
async function overview() {
  const tried = Object.entries(EXAMPLES).map(async ([q, kind]) => {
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
      h("a", { href: address("./", { q }) }, h("span.typed", q), heading(first.heading), h("small", kind)),
    ),
    health.records > 0 &&
      h(
        "p.holdings",
        plural("{count} record", "{count} records", { count: health.records }),
        ": ",
        between(
          ", ",
          counts.map(([type, count]) => COUNTED[type](count)),
        ),
        ". ",
        health.loaded && t("Last loaded on {date}.", { date: day(health.loaded) }),
      ),
  );
}
