// The decisions that reviewers chose to have remembered.

import { between, h, listOf, put } from "../dom.js";
import { day, t } from "../language.js";
import { TYPES, failure, pager, queryForm, recordLink, setTitle, textInput } from "../parts.js";
import { address, asked, call } from "../server.js";

const PAGE = 50;
const FORMATS = { xlsx: "Excel", csv: "CSV", tsv: "TSV" };
const STANDINGS = { replaced: t("follows a replaced record"), lapsed: t("lapsed: the record is gone") };

export async function show(main) {
  setTitle(t("Remembered decisions"));
  const offset = Math.max(0, Number(asked.get("offset")) || 0);
  const { total, decisions } = await call("remembered", { q: asked.get("q"), offset, limit: PAGE });
  const download = ([format, name]) => h("a", { href: address("remembered/export", { format }), download: "" }, name);
  const filter = textInput("q", {
    type: "search",
    placeholder: t("Part of a name"),
    "aria-label": t("Part of a name"),
  });
  put(
    main,
    h("h1", t("Remembered decisions")),
    h("p.lead", t("The same name in the same context gets this answer in later lists, search and reconciliation.")),
    queryForm("form.filter", "ui/remembered", filter, h("button", t("Search", { context: "button" }))),
    listOf("ul.memories", decisions, entry) || h("p.verdict", t("Nothing was found.")),
    total > PAGE && pager(offset, decisions.length, total, PAGE),
    total > 0 && h("p.actions", h("span.label", t("Download")), Object.entries(FORMATS).map(download)),
  );
}

function entry(one) {
  const life = (one.born || one.died) && `${one.born ?? ""}–${one.died ?? ""}`;
  const context = [one.within, one.year && String(one.year), life, one.identifiers, one.coordinates?.join(", ")];
  const onclick = async ({ target }) => {
    if (!confirm(t("Forget the decision about “{name}”?", { name: one.text }))) return;
    try {
      await call(`remembered/${one.decision}`, {}, { method: "DELETE" });
      target.closest("li").classList.add("withdrawn");
      target.replaceWith(h("small", { role: "status" }, t("Forgotten")));
    } catch (error) {
      target.closest("ul").before(failure(error));
    }
  };
  return [
    h("p.asked", one.text, " ", h("small", between("; ", [context, TYPES[one.type]]))),
    h(
      "p",
      one.id ? recordLink({ ...one, id: one.standing !== "lapsed" && one.id }) : t("none is right"),
      STANDINGS[one.standing] && [" ", h("span.badge", STANDINGS[one.standing])],
      h("small.signed", between(", ", [one.by !== "local" && one.by, day(one.at), one.list])),
    ),
    h("button.minor", { type: "button", onclick }, t("Forget")),
  ];
}
