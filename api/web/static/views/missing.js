// Handing in, as candidate records, the rows of a list that have no record.

import { h, listOf, put } from "../dom.js";
import { plural, t } from "../language.js";
import { failure, field } from "../parts.js";
import { address, may, send } from "../server.js";

export function submitMissing(path) {
  if (!may("staff")) return null;
  const citation = h("input", { name: "citation", maxlength: 500, autocomplete: "off" });
  const button = h("button.minor", t("Submit them"));
  const report = h("div", { role: "status" });

  async function onsubmit(event) {
    event.preventDefault();
    button.disabled = true;
    const rows = [];
    try {
      for (let after = 0; after !== null;) {
        put(report, told(rows, citation.value), h("progress"));
        const part = await send("POST", `${path}/candidates`, { after, citation: citation.value });
        rows.push(...part.rows);
        after = part.next;
      }
      put(report, told(rows, citation.value));
    } catch (error) {
      put(report, failure(error), told(rows, citation.value));
    }
    button.disabled = false;
  }

  return h(
    "details.missing",
    h("summary", t("Submit the rows without a record as candidates")),
    h(
      "p.reason",
      t(
        "Those not found, and those where none was right. A row that resembles a record or a candidate is left for you to check.",
      ),
    ),
    h("form.submitter", { onsubmit }, field(t("Source to cite"), citation), button),
    report,
  );
}

function told(rows, citation) {
  const left = rows.filter((row) => !row.number);
  const count = rows.length - left.length;
  return [
    h(
      "p.submitted",
      h(
        "a",
        { href: address("ui/candidates") },
        plural("{count} candidate submitted", "{count} candidates submitted", { count }),
      ),
    ),
    listOf("ul", left, ({ row, q, within, type, year, reason }) => [
      h(
        "p",
        `${row}. `,
        h("a", { href: address("ui/check", { q, within, type, year, citation }), target: "_blank" }, q),
      ),
      h("p.reason", reason),
    ]),
  ];
}
