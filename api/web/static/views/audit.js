// The audit's report: what in the file needs a cataloguer's attention.

import { h, listOf, put } from "../dom.js";
import { language, number, plural, t } from "../language.js";
import { recordLink, setTitle } from "../parts.js";
import { address, asked, call, here, pause } from "../server.js";

const FINDINGS_SHOWN = 20;
const POLL_MS = 1000;
const CERTAINTIES = { certain: t("certain"), likely: t("likely"), possible: t("possible") };

export async function show(main) {
  setTitle(t("Audit of the file"));
  put(
    main,
    h("h1", t("Audit of the file")),
    h("p.lead", t("Likely duplicates, broken links, mixed scripts and missing fields, across all the records.")),
  );
  // Reading a whole file takes minutes, so following a link must not start it.
  if (asked.get("view") !== "report") {
    main.append(h("p", h("a.button", { href: here({ view: "report" }) }, t("Show the report"))));
    return;
  }
  const body = main.appendChild(h("div"));
  const ask = () => call("audit", { limit: FINDINGS_SHOWN });
  let report = await ask();
  if (report.status === "running")
    put(
      body,
      h("p.verdict", { role: "status" }, t("Reading every record. A large file takes a few minutes.")),
      h("progress"),
    );
  try {
    while (report.status === "running") report = await pause(POLL_MS).then(ask);
  } finally {
    put(body);
  }
  const totals = {
    records: plural("{count} record", "{count} records", { count: report.records }),
    count: report.total,
  };
  const summary = report.total
    ? plural("{records}, {count} finding.", "{records}, {count} findings.", totals)
    : t("{records}, and nothing to mend.", totals);
  put(
    body,
    h(
      "p.actions",
      h("span", { role: "status" }, summary),
      report.total > 0 &&
        h(
          "a",
          { href: address("audit", { format: "csv", language }), download: "audit.csv" },
          t("Download them all as CSV"),
        ),
    ),
    report.groups.filter((group) => group.total).map(findings),
  );
}

function findings(group) {
  const unseen = group.total - group.findings.length;
  return h(
    "section.findings",
    h("div", h("h3", group.title, " ", h("span.count", number(group.total))), h("p.reason", group.advice)),
    h(
      "div",
      listOf("ul", group.findings, ({ records, detail, certainty }) => [
        records.map((record) => h("p", recordLink(record), " ", h("code", record.id))),
        h("p.reason", h("span.badge", CERTAINTIES[certainty]), " ", detail),
      ]),
      unseen > 0 && h("p.reason", t("And {count} more in the CSV file.", { count: unseen })),
    ),
  );
}
