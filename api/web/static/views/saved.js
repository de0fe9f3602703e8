// The lists that the server keeps.

import { between, h, listOf } from "../dom.js";
import { dayAndTime, plural, t } from "../language.js";
import { pager, section } from "../parts.js";
import { address, asked, call, may } from "../server.js";

const PAGE = 20;
const OPENED = "sverka.lists";
const STATES = {
  uploaded: t("not started"),
  queued: t("waiting"),
  running: t("being matched"),
  failed: t("failed"),
};

function opened() {
  try {
    return JSON.parse(localStorage.getItem(OPENED)) ?? [];
  } catch {
    return []; // storage is switched off
  }
}

/** A visitor who may not see everyone's lists still finds her own again. */
export function noteOpened(id) {
  if (may("staff")) return;
  try {
    localStorage.setItem(OPENED, JSON.stringify([id, ...opened().filter((other) => other !== id)].slice(0, PAGE)));
  } catch {
    // storage is switched off
  }
}

async function ownLists() {
  const found = await Promise.all(opened().map((id) => call(`lists/${id}`).catch(() => null)));
  return { jobs: found.filter(Boolean), total: 0 };
}

/** Why nothing can be saved, if so; and the lists. */
export async function savedLists() {
  const offset = Math.max(0, Number(asked.get("offset")) || 0);
  const { jobs, total, cannot_save } = await (may("staff") ? call("lists", { offset, limit: PAGE }) : ownLists());
  return [
    cannot_save && h("div.notice", { role: "alert" }, h("p", cannot_save)),
    [
      section(
        t("Saved lists"),
        listOf("ul.saved", jobs, entry),
        total > PAGE && pager(offset, jobs.length, total, PAGE),
      ),
      may("staff") && h("p.onward", h("a", { href: address("ui/remembered") }, t("Remembered decisions"))),
    ],
  ];
}

function entry(job) {
  const sum = (...verdicts) => verdicts.reduce((total, verdict) => total + (job.summary[verdict] ?? 0), 0);
  const [rows, left, decided] = [
    sum(...Object.keys(job.summary)),
    sum("doubtful", "conflict"),
    sum("chosen", "rejected"),
  ];
  const progress = STATES[job.state] ?? [
    plural("{count} row", "{count} rows", { count: rows }),
    decided > 0 && t("decided: {count}", { count: decided }),
    left ? t("for review: {count}", { count: left }) : t("nothing left to review"),
  ];
  return [
    h("a", { href: address("ui/lists", { job: job.job }) }, job.name, job.sheets.length > 1 && ` · ${job.sheet}`),
    h("span", between(" · ", [progress])),
    h("small", between(", ", [job.by !== "local" && job.by, dayAndTime(job.created)])),
  ];
}
