// The audit's report: what in the file needs a cataloguer's attention.

import { h, listOf, put } from "../dom.js";
import { language, number, t } from "../language.js";
import { recordLink, setTitle } from "../parts.js";
import { address, asked, call, here, pause } from "../server.js";

const FINDINGS_SHOWN = 20;
const POLL_MS = 1000;

export async function show(main) {
  setTitle(t("audit.title"));
  put(main, h("h1", t("audit.title")), h("p.lead", t("audit.lead")));
  // Reading a whole file takes minutes, so following a link must not start it.
  if (asked.get("view") !== "report") {
    main.append(h("p", h("a.button", { href: here({ view: "report" }) }, t("audit.go"))));
    return;
  }
  const body = main.appendChild(h("div"));
  const ask = () => call("audit", { limit: FINDINGS_SHOWN, language });
  let report = await ask();
  if (report.status === "running") put(body, h("p.verdict", { role: "status" }, t("audit.running")), h("progress"));
  try {
    while (report.status === "running") report = await pause(POLL_MS).then(ask);
  } finally {
    put(body);
  }
  const totals = { records: t("count.records", { count: report.records }), count: report.total };
  put(
    body,
    h(
      "p.actions",
      h("span", { role: "status" }, t(report.total ? "audit.total" : "audit.clean", totals)),
      report.total > 0 &&
        h("a", { href: address("audit", { format: "csv", language }), download: "audit.csv" }, t("audit.download")),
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
        h("p.reason", h("span.badge", t(`certainty.${certainty}`)), " ", detail),
      ]),
      unseen > 0 && h("p.reason", t("audit.more", { count: unseen })),
    ),
  );
}
