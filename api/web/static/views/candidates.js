// The editor's queue of candidate records and proposed edits.

import { h, listOf, put } from "../dom.js";
import { number, t } from "../language.js";
import { failure, saveButton, setTitle, tabs } from "../parts.js";
import { asked, call, here, may, request, send, visitor } from "../server.js";
import { summary } from "../submissions.js";
import { showOne } from "./candidate.js";

const TABS = {
  pending: t("Pending"),
  returned: t("Returned"),
  accepted: t("Accepted"),
  closed: t("Closed"),
  withdrawn: t("Withdrawn"),
};
const FILES = [
  ["ISO 2709", "mrc", { format: "iso2709" }],
  ["MARCXML", "xml", { format: "marcxml" }],
  [t("Text"), "txt", { format: "line" }],
  ["ISO 2709, Windows-1251", "mrc", { format: "iso2709", encoding: "cp1251" }],
];

export async function show(main) {
  if (asked.get("number")) return showOne(main, asked.get("number"));
  const state = Object.hasOwn(TABS, asked.get("state")) ? asked.get("state") : "pending";
  const [by, after] = [asked.get("by"), asked.get("after")];
  setTitle(t("Candidates"));
  put(
    main,
    h("h1", t("Candidates")),
    h("p.lead", t("New records and edits that cataloguers have submitted. Each closes itself when a load brings it.")),
  );
  const body = main.appendChild(h("div"));

  async function draw(...notices) {
    const { counts, candidates, next } = await call("candidates", { state, by, after });
    const links = Object.entries(TABS).map(([name, label]) => [
      here({ state: name, after: null }),
      [label, " ", h("span.count", number(counts[name]))],
      name === state,
    ]);
    const whose = h(
      "a",
      { href: here({ by: by ? null : visitor, after: null }) },
      by ? t("Everyone's") : t("Only mine"),
    );
    put(
      body,
      h("div.viewbar", tabs(t("Candidates"), links), h("p.actions", whose)),
      notices,
      candidates.length ? queue(candidates, state, draw) : h("p.verdict", t("There are none.")),
      h(
        "p.onward",
        after && h("a", { href: here({ after: null }) }, t("From the beginning")),
        next && h("a", { href: here({ after: next }) }, t("Further candidates")),
      ),
    );
  }
  await draw();
}

function queue(candidates, state, redraw) {
  const boxes = new Map();
  const ticked = () => candidates.filter((one) => boxes.get(one).checked);
  const tools = may("edit") && { pending: acceptance, accepted: downloads }[state];
  const [toolbar, trouble] = [h("span.tools"), h("div")];
  const update = () => put(toolbar, tools(ticked(), redraw, trouble));
  const tickAll = ({ target }) => boxes.forEach((box) => (box.checked = target.checked));
  const rows = listOf("ul.submissions", candidates, (one) => {
    boxes.set(one, h("input", { type: "checkbox", "aria-label": one.heading }));
    return [tools && boxes.get(one), summary(one)];
  });
  if (!tools) return rows;
  update();
  const all = h("label", h("input", { type: "checkbox", onchange: tickAll }), t("All on this page"));
  return h("div.queue", { onchange: update }, h("p.actions", all, toolbar), trouble, rows);
}

function acceptance(ticked, redraw, trouble) {
  const onclick = async ({ target }) => {
    target.disabled = true;
    const failures = [];
    for (const { number: which, revision } of ticked) {
      await send("POST", `candidates/${which}/accept`, { revision }).catch((error) => failures.push(failure(error)));
    }
    await redraw(failures).catch((error) => put(trouble, failure(error)));
  };
  return h("button.minor", { type: "button", disabled: !ticked.length, onclick }, t("Accept the ticked ones"));
}

function downloads(ticked, _, trouble) {
  const fetchFile = (form) => request("candidates/download", { number: ticked.map((one) => one.number), ...form });
  return [
    h("span.label", ticked.length ? t("Download the ticked ones") : t("Download all the accepted ones")),
    FILES.map(([name, ending, form]) => saveButton(name, `accepted.${ending}`, () => fetchFile(form), trouble)),
  ];
}
