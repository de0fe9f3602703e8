// The cataloguer's check: does this heading exist, and if not, what would its record be?

import { h, listOf, put } from "../dom.js";
import { t } from "../language.js";
import {
  copyButton,
  failure,
  field,
  heading,
  marc,
  queryForm,
  result,
  saveButton,
  section,
  select,
  setTitle,
  tabs,
  textInput,
  typeSelect,
  yearInput,
} from "../parts.js";
import { address, asked, call, may, request } from "../server.js";
import { submitter, summary } from "../submissions.js";

const CONVENTIONS = {
  "": t("As in the file"),
  rusmarc: "RUSMARC",
  "rusmarc-maps": t("RUSMARC for maps (219)"),
  marc21: "MARC 21",
};
const USES = { subject: t("As a subject"), author: t("As an author") };
const OUTCOMES = {
  exists: [t("It exists"), t("You get the field to paste into your record.")],
  lacks_form: [t("It exists, but lacks this form"), t("You also get the reference to propose.")],
  similar: [t("These look alike"), t("You compare them and decide.")],
  new: [t("It is new"), t("You get a provisional record, drafted by the rules.")],
};
const DRAFT_FORMS = { iso2709: ["ISO 2709", "mrc"], marcxml: ["MARCXML", "xml"], line: [t("Text"), "txt"] };
const PARAMETERS = ["q", "variant", "type", "within", "year", "convention", "citation", "agency"];

export async function show(main) {
  const byRecord = asked.get("view") === "marc";
  const answer = h("div.answer", { "aria-live": "polite" });
  setTitle(asked.get("q"), t("Check a heading"));
  const ways = [
    [address("ui/check"), t("Heading"), !byRecord],
    [address("ui/check", { view: "marc" }), t("MARC record"), byRecord],
  ];
  put(
    main,
    h("h1", t("Check a heading")),
    h(
      "div.workbench",
      h("div", tabs(t("Check a heading"), ways), byRecord ? recordForm(answer) : headingForm()),
      answer,
    ),
  );
  if (asked.get("q") && !byRecord) {
    await check(answer, Object.fromEntries(PARAMETERS.map((name) => [name, asked.getAll(name)])));
  } else {
    const outcomes = listOf("ul", Object.values(OUTCOMES), ([name, gain]) => [h("strong", name), " ", gain]);
    put(
      answer,
      h(
        "div.guide",
        h("p", t("Before you make a record, see whether the file has it already. There are four answers.")),
        outcomes,
      ),
    );
    main.querySelector("input, textarea").focus();
  }
}

function draftFields() {
  return h(
    "details",
    { open: ["convention", "citation", "agency"].some((name) => asked.get(name)) },
    h("summary", t("For a new record")),
    field(t("Source to cite"), textInput("citation")),
    field(t("Cataloguing agency"), textInput("agency")),
    field(t("Convention"), select("convention", Object.entries(CONVENTIONS))),
  );
}

function headingForm() {
  return queryForm(
    "form.stacked",
    "ui/check",
    field(t("The name, as in your source"), textInput("q", { required: true, placeholder: "оз. Балатон, Венгрия" })),
    field(
      t("Other forms, one to a line"),
      h("textarea", { name: "variant", rows: 2, spellcheck: "false" }, asked.getAll("variant").join("\n")),
    ),
    field(t("Country, region or district"), textInput("within")),
    h("div.pair", field(t("Type"), typeSelect()), field(t("Year"), yearInput())),
    draftFields(),
    h("button", t("Check", { context: "button" })),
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
      t("Your draft, as lines or MARCXML"),
      h("textarea.code", { name: "record", rows: 9, required: true, spellcheck: "false", placeholder }),
    ),
    draftFields(),
    h("button", t("Check", { context: "button" })),
  );
}

let checks = 0;

async function check(answer, parameters, options, notice) {
  const number = ++checks;
  const desk = {
    fetchDraft: (form) => request("check/draft", { ...parameters, ...form }, options),
    submit: (more) => call("candidates", { ...parameters, ...more }, { ...options, method: "POST" }),
    // A colleague has been quicker, or a load has come: show what there is now.
    failed: (error) => error.status === 409 && check(answer, parameters, options, failure(error)),
  };
  const content = await call("check", parameters, options).then((reply) => outcome(reply, desk), failure);
  if (number !== checks) return;
  put(answer, notice, content);
  if (answer.getBoundingClientRect().top > innerHeight / 2) answer.scrollIntoView();
}

function outcome(
  { outcome: kind, message, record, candidates, draft, warnings, pending },
  { fetchDraft, submit, failed },
) {
  const others = candidates.filter((candidate) => candidate.id !== record?.id);
  const handIn = (selector, label, more) => {
    const comment = h("input", { name: "comment", maxlength: 2000, autocomplete: "off" });
    const before = field(t("Comment for the editor"), comment);
    return (
      may("staff") && submitter(selector, label, () => submit({ ...more, comment: comment.value }), { before, failed })
    );
  };
  const pasted = (found) =>
    toPaste(found, found.proposals.length > 0 && handIn("button.minor", t("Propose the edit"), { id: found.id }));
  const folded = (found) =>
    found.fields.length > 0 && h("details", h("summary", t("If this is the one: fields to paste")), pasted(found));
  const waiting =
    pending.length > 0 &&
    h("section.waiting", h("h2", t("Submitted, but not in the file yet")), listOf("ul.submissions", pending, summary));
  const anyway = kind === "similar" || pending.length > 0;
  const cautions =
    warnings.length > 0 &&
    h(
      "div.notice",
      warnings.map((warning) => h("p", warning.text)),
    );
  const alike = section(
    record ? t("Other records") : t("Records that look alike"),
    listOf("ol.results", others, (found) => result(found, folded(found))),
  );
  const drafted =
    draft &&
    section(
      kind === "new" ? t("Provisional record") : t("If it is none of them"),
      draftCard(draft, fetchDraft),
      cautions,
      handIn("button", anyway ? t("It is none of them: submit") : t("Submit as a candidate"), { anyway }),
    );
  return [
    h(`div.outcome.${kind}`, h("h2", OUTCOMES[kind][0]), !record && h("p", message)),
    waiting,
    !draft && cautions,
    record && [h("ol.results", h("li", result(record))), pasted(record)],
    kind === "new" ? [drafted, alike] : [alike, drafted],
  ];
}

function toPaste({ fields, proposals }, proposer) {
  const line = (label, text) => h("div.paste", h("span.label", label), marc([text]), copyButton(text));
  return [
    proposals.map((proposal) => line(t("Propose adding to the record"), proposal.line)),
    proposer,
    fields.map((each) => line(USES[each.use], each.line)),
  ];
}

function draftCard(draft, fetchDraft) {
  const trouble = h("div");
  const save = (name, ending, form) => saveButton(name, `${draft.id}.${ending}`, () => fetchDraft(form), trouble);
  const downloads = [
    Object.entries(DRAFT_FORMS).map(([format, [name, ending]]) => save(name, ending, { format })),
    save("ISO 2709, Windows-1251", "mrc", { format: "iso2709", encoding: "cp1251" }),
  ].flat();
  return [
    h("p.title", heading(draft.heading)),
    marc(draft.marc),
    h("p.actions", copyButton(draft.marc.join("\n") + "\n"), h("span.label", t("Download")), downloads),
    trouble,
  ];
}
