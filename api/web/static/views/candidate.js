// One candidate: its MARC to amend, the records that resemble it, its steps so far and the next ones.

import { h, listOf, put } from "../dom.js";
import { t } from "../language.js";
import { failure, field, heading, marc, recordAddress, result, section, setTitle } from "../parts.js";
import { address, call, send } from "../server.js";
import { kindOf, stateBadge, stepLine } from "../submissions.js";

const BUTTONS = {
  accept: t("Accept"),
  resubmit: t("Submit again"),
  amend: t("Save the changes"),
  return: t("Return with the comment"),
  withdraw: t("Withdraw"),
};

export async function showOne(main, which) {
  const path = `candidates/${encodeURIComponent(which)}`;

  /** `unsaved` is what the visitor had typed when it turned out that someone else had been quicker. */
  async function draw(notice, unsaved = {}) {
    const one = await call(path);
    const saved = one.marc.join("\n");
    const lines = h("textarea.code", { name: "marc", rows: one.marc.length + 2, spellcheck: "false" }, saved);
    const comment = h("textarea", { name: "comment", rows: 2, maxlength: 2000 }, unsaved.comment);
    const trouble = h("div", notice);
    const controls = h("fieldset");
    const changed = () => lines.value.trim() !== saved;
    window.onbeforeunload = () => (changed() ? true : null);

    let { revision } = one;
    async function take(action, id) {
      controls.disabled = true;
      try {
        if (action === "amend" || changed()) {
          const amendment = {
            revision,
            marc: lines.value.split("\n"),
            comment: action === "amend" ? comment.value : "",
          };
          ({ revision } = await send("PUT", path, amendment));
        }
        if (action !== "amend") await send("POST", `${path}/${action}`, { revision, comment: comment.value, id });
        await draw();
      } catch (error) {
        const latest = error.status === 409 && (await call(path).catch(() => null));
        if (latest && latest.revision !== revision) {
          const overtaken = t(
            "Someone else has changed this candidate meanwhile, so your step was not taken. Here it is as it stands now.",
          );
          const typed = { comment: comment.value, lines: changed() && lines.value.split("\n") };
          await draw(h("div.notice.failure", { role: "alert" }, overtaken), typed);
        } else put(trouble, failure(error));
      } finally {
        controls.disabled = false;
      }
    }

    const button = (action, label, id) =>
      one.actions.includes(action) &&
      h(
        ["accept", "resubmit"].includes(action) ? "button" : "button.minor",
        { type: "button", onclick: () => take(action, id) },
        label,
      );
    setTitle(one.heading, t("Candidates"));
    put(
      controls,
      one.actions.includes("amend")
        ? field(one.kind === "edit" ? t("Fields to add") : t("The record, a field to a line"), lines)
        : marc(one.marc),
      one.warnings.length > 0 &&
        h(
          "div.notice",
          one.warnings.map((warning) => h("p", warning.text)),
        ),
      one.actions.length > 0 && [
        field(t("Comment"), comment),
        h(
          "p.actions",
          Object.entries(BUTTONS).map(([action, label]) => button(action, label)),
        ),
      ],
    );
    put(
      main,
      h("p.kicker", h("a", { href: address("ui/candidates") }, t("Candidates")), " · ", kindOf(one)),
      h("h1", heading(one.heading), " ", stateBadge(one)),
      one.id &&
        h("p.reason", h("a", { href: recordAddress(one.id) }, t("The record in the file")), " ", h("code", one.id)),
      h(
        "div.candidate",
        h(
          "div",
          trouble,
          unsaved.lines && section(t("Your changes, which were not saved"), marc(unsaved.lines)),
          controls,
          section(
            t("Records that look alike"),
            listOf("ol.results", one.similar, (found) =>
              result(found, button("close", t("It is this one: close"), found.id)),
            ),
          ),
        ),
        section(
          t("Steps"),
          listOf("ol.steps", one.history, (step) => [
            stepLine(step),
            step.was.length > 0 && h("details", h("summary", t("As it was before")), marc(step.was)),
          ]),
        ),
      ),
    );
  }
  await draw();
}
