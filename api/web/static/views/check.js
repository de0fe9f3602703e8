// The cataloguer's check: does this heading exist, and if not, what would its record be?

import { h, listOf, put } from "../dom.js";
import { language, t } from "../language.js";
import {
  copyButton,
  failure,
  field,
  heading,
  marc,
  queryForm,
  result,
  section,
  select,
  setTitle,
  tabs,
  textInput,
  typeSelect,
  yearInput,
} from "../parts.js";
import { address, asked, call, request } from "../server.js";

const CONVENTIONS = ["rusmarc", "rusmarc-maps", "marc21"];
const DRAFT_FORMS = { iso2709: ["ISO 2709", "mrc"], marcxml: ["MARCXML", "xml"], line: [t("format.line"), "txt"] };
const PARAMETERS = ["q", "variant", "type", "within", "year", "convention", "citation", "agency"];

export async function show(main) {
  const byRecord = asked.get("view") === "marc";
  const answer = h("div.answer", { "aria-live": "polite" });
  setTitle(asked.get("q"), t("check.title"));
  const ways = [
    [address("ui/check"), t("check.heading"), !byRecord],
    [address("ui/check", { view: "marc" }), t("check.record"), byRecord],
  ];
  put(
    main,
    h("h1", t("check.title")),
    h("div.workbench", h("div", tabs(t("check.title"), ways), byRecord ? recordForm(answer) : headingForm()), answer),
  );
  if (asked.get("q") && !byRecord) {
    await check(answer, Object.fromEntries(PARAMETERS.map((name) => [name, asked.getAll(name)])));
  } else {
    put(
      answer,
      h(
        "div.guide",
        h("p", t("check.lead")),
        h(
          "ul",
          ["exists", "lacks_form", "similar", "new"].map((outcome) =>
            h("li", h("strong", t(`outcome.${outcome}`)), " ", t(`guide.${outcome}`)),
          ),
        ),
      ),
    );
    main.querySelector("input, textarea").focus();
  }
}

function draftFields() {
  const conventions = [["", t("convention.own")], ...CONVENTIONS.map((name) => [name, t(`convention.${name}`)])];
  return h(
    "details",
    { open: ["convention", "citation", "agency"].some((name) => asked.get(name)) },
    h("summary", t("check.for_draft")),
    field(t("check.citation"), textInput("citation")),
    field(t("check.agency"), textInput("agency")),
    field(t("convention"), select("convention", conventions)),
  );
}

function headingForm() {
  return queryForm(
    "form.stacked",
    "ui/check",
    field(t("check.name"), textInput("q", { required: true, placeholder: "оз. Балатон, Венгрия" })),
    field(
      t("check.variants"),
      h("textarea", { name: "variant", rows: 2, spellcheck: "false" }, asked.getAll("variant").join("\n")),
    ),
    field(t("within"), textInput("within")),
    h("div.pair", field(t("type"), typeSelect()), field(t("year"), yearInput())),
    draftFields(),
    h("button", t("check.go")),
  );
}

function recordForm(answer) {
  const onsubmit = (event) => {
    event.preventDefault();
    const { record, ...parameters } = Object.fromEntries(new FormData(event.target));
    check(answer, parameters, { method: "POST", body: record });
  };
  const placeholder = "215 ##$aБалатон, озеро (Венгрия)\n415 ##$aBalaton";
  return h(
    "form.stacked",
    { onsubmit },
    field(
      t("check.paste"),
      h("textarea.code", { name: "record", rows: 9, required: true, spellcheck: "false", placeholder }),
    ),
    draftFields(),
    h("button", t("check.go")),
  );
}

let checks = 0;

async function check(answer, parameters, options) {
  const number = ++checks;
  const content = await call("check", { ...parameters, language }, options).then(
    (reply) => outcome(reply, (format) => request("check/draft", { ...parameters, format }, options)),
    failure,
  );
  if (number !== checks) return;
  put(answer, content);
  if (answer.getBoundingClientRect().top > innerHeight / 2) answer.scrollIntoView();
}

function outcome({ outcome: kind, message, record, candidates, draft, warnings }, fetchDraft) {
  const others = candidates.filter((candidate) => candidate.id !== record?.id);
  const folded = (found) => found.fields.length > 0 && h("details", h("summary", t("check.if_this")), toPaste(found));
  const cautions =
    warnings.length > 0 &&
    h(
      "div.notice",
      warnings.map((warning) => h("p", warning.text)),
    );
  const alike = section(
    t(record ? "check.others" : "check.similar"),
    listOf("ol.results", others, (found) => result(found, folded(found))),
  );
  const drafted =
    draft &&
    section(t(kind === "new" ? "check.draft" : "check.draft_otherwise"), draftCard(draft, fetchDraft), cautions);
  return [
    h(`div.outcome.${kind}`, h("h2", t(`outcome.${kind}`)), !record && h("p", message)),
    !draft && cautions,
    record && [h("ol.results", h("li", result(record))), toPaste(record)],
    kind === "new" ? [drafted, alike] : [alike, drafted],
  ];
}

function toPaste({ fields, proposals }) {
  const line = (label, text) => h("div.paste", h("span.label", label), marc([text]), copyButton(text));
  return [
    proposals.map((proposal) => line(t("check.propose"), proposal.line)),
    fields.map((each) => line(t(`use.${each.use}`), each.line)),
  ];
}

function draftCard(draft, fetchDraft) {
  const trouble = h("div");
  const save = async (format, ending) => {
    const response = await fetchDraft(format);
    if (!response.ok) throw new Error((await response.json()).error);
    const href = URL.createObjectURL(await response.blob());
    h("a", { href, download: `${draft.id}.${ending}` }).click();
  };
  const downloads = Object.entries(DRAFT_FORMS).map(([format, [name, ending]]) =>
    h(
      "button.link",
      { type: "button", onclick: () => save(format, ending).catch((error) => put(trouble, failure(error))) },
      name,
    ),
  );
  return [
    h("p.title", heading(draft.heading)),
    marc(draft.marc),
    h("p.actions", copyButton(draft.marc.join("\n") + "\n"), h("span.label", t("download")), downloads),
    trouble,
  ];
}
