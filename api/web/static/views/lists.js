// Reconciling a list: upload it, say which column is which, watch it run, then review it.

import { h, put } from "../dom.js";
import { dayAndTime, language, t } from "../language.js";
import { failure, field, select, setTitle, textInput, typeSelect } from "../parts.js";
import { address, asked, call, here, pause, send, upload } from "../server.js";
import { review } from "./review.js";

const STEPS = ["file", "columns", "matching", "review"];
const POLL_MS = 400;
const SINGLE_ROLES = ["column", "type_column", "year_column"];
const ROLES = ["column", "forename_columns", "within_columns", "type_column", "year_column", "coordinate_columns"];

export async function show(main) {
  setTitle(t("lists.title"));
  const body = h("div");
  const frame = (step, title = t("lists.title")) => {
    const steps = STEPS.map((name) => h("li", { "aria-current": name === step && "step" }, t(`step.${name}`)));
    put(main, h("div.titlebar", h("h1", title), h("ol.steps", steps)), put(body));
  };
  if (!asked.get("job")) {
    frame("file");
    return put(body, uploadForm());
  }
  const path = `lists/${encodeURIComponent(asked.get("job"))}`;
  let job;
  try {
    job = await call(path);
  } catch (error) {
    frame("file");
    return put(body, error.status === 404 ? h("div.notice", h("p", t("lists.gone"))) : failure(error), uploadForm());
  }
  const title = job.sheets.length > 1 ? `${job.name} · ${job.sheet}` : job.name;
  setTitle(title, t("lists.title"));
  if (isRunning(job)) {
    frame("matching", title);
    job = await watch(body, path, job);
  }
  if (job.state === "done" && asked.get("view") !== "columns") {
    frame("review", title);
    await review(body, path, job);
    body.append(housekeeping(path, job));
  } else {
    frame("columns", title);
    put(body, job.error && failure(new Error(job.error)), choicesForm(path, job));
  }
}

const isRunning = ({ state }) => state === "queued" || state === "running";

function uploadForm() {
  const state = h("div");
  const open = ({ job }) => location.assign(address("ui/lists", { job }));
  const take = async (file, sheet) => {
    if (!file) return;
    const bar = h("progress", { max: 1, value: 0, "aria-label": t("lists.uploading") });
    put(state, h("p.verdict", { role: "status" }, t("lists.uploading")), bar);
    try {
      const job = await upload("lists", { name: file.name, sheet }, file, (share) => (bar.value = share));
      if (!sheet && job.sheets.length > 1) askForSheet(file, job);
      else open(job);
    } catch (error) {
      put(state, failure(error));
    }
    chooser.value = "";
  };
  const askForSheet = (file, job) => {
    const choose = async (sheet) => {
      if (sheet === job.sheet) return open(job);
      // If this fails, the job soon expires by itself.
      await call(`lists/${job.job}`, {}, { method: "DELETE" }).catch(() => {});
      await take(file, sheet);
    };
    const buttons = job.sheets.map((sheet) =>
      h("button.minor", { type: "button", onclick: () => choose(sheet) }, sheet),
    );
    put(state, h("p.verdict", { role: "status" }, t("lists.which_sheet")), h("p.actions", buttons));
    buttons[job.sheets.indexOf(job.sheet)].focus();
  };
  const chooser = h("input.unseen", { type: "file", onchange: () => take(chooser.files[0]) });
  const dragged = (event) => {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") take(event.dataTransfer.files[0]);
  };
  const zone = h(
    "label.dropzone",
    { ondragover: dragged, ondragleave: dragged, ondrop: dragged },
    chooser,
    h("span.button", t("lists.choose")),
    h("span", t("lists.drop")),
    h("small", t("lists.forms")),
  );
  return [h("p.lead", t("lists.lead")), zone, state];
}

function choicesForm(path, job) {
  const trouble = h("div");
  const roleOf = (column) => ROLES.find((role) => [job.choices[role]].flat().includes(column.number)) ?? "";
  const options = [["", t("role.none")], ...ROLES.map((role) => [role, t(`role.${role}`)])];
  const roles = job.columns.map((column) => select("", options, roleOf(column)));
  for (const chosen of roles) {
    chosen.addEventListener("change", () => {
      const rivals = roles.filter((other) => other !== chosen && other.value === chosen.value);
      if (SINGLE_ROLES.includes(chosen.value)) rivals.forEach((other) => (other.value = ""));
    });
  }
  const columnRow = (column, index) => {
    const name = column.name || t("lists.column_number", { number: column.number });
    roles[index].setAttribute("aria-label", name);
    return h(
      "tr",
      h("th", { scope: "row" }, name),
      h("td.samples", column.examples.join(" · ")),
      h("td", roles[index]),
    );
  };
  const onsubmit = async (event) => {
    event.preventDefault();
    const { within, type, threshold, header } = Object.fromEntries(new FormData(event.target));
    const choices = {
      within: within.trim() ? [within] : [],
      type: type || null,
      threshold: threshold ? Number(threshold) : null,
      language,
    };
    if (roles.length) {
      choices.header = Number(header);
      for (const role of ROLES) {
        const numbers = job.columns.filter((_, index) => roles[index].value === role).map((column) => column.number);
        choices[role] = SINGLE_ROLES.includes(role) ? (numbers[0] ?? null) : numbers;
      }
      if (!choices.column) return put(trouble, h("div.notice", { role: "alert" }, h("p", t("lists.no_column"))));
    }
    try {
      await send("POST", `${path}/start`, choices);
      location.replace(address("ui/lists", { job: job.job }));
    } catch (error) {
      put(trouble, failure(error));
    }
  };
  const { choices } = job;
  return h(
    "form.choices",
    { onsubmit },
    h("p.lead", t(`lists.kind_${job.kind}`)),
    roles.length > 0 && h("table.roles", h("tbody", job.columns.map(columnRow))),
    h(
      "div.narrowing",
      field(t("lists.all_within"), textInput("within", { value: choices.within.join(", ") })),
      field(t("type"), typeSelect(choices.type ?? "")),
      roles.length > 0 &&
        field(
          t("lists.header"),
          textInput("header", { type: "number", min: 0, required: true, value: choices.header }),
        ),
      field(
        t("lists.threshold"),
        textInput("threshold", {
          type: "number",
          min: 0,
          max: 100,
          step: "any",
          value: choices.threshold,
          placeholder: t("lists.usual"),
        }),
      ),
    ),
    job.state === "done" && h("div.notice", h("p", t("lists.again"))),
    trouble,
    h("p.actions", h("button", t("lists.go")), discardButton(path, t("cancel"))),
  );
}

async function watch(body, path, job) {
  const bar = h("progress", { "aria-label": t("step.matching") });
  const count = h("p.verdict");
  put(body, count, bar, h("p.reason", t("lists.may_leave")), h("p.actions", discardButton(path, t("lists.stop"))));
  while (isRunning(job)) {
    if (job.total) Object.assign(bar, { max: job.total, value: job.done });
    put(count, job.total ? t("lists.progress", job) : t(`lists.${job.state}`));
    await pause(POLL_MS);
    // The job goes on while the network or a proxy fails for a moment.
    job = await call(path).catch((error) => (error.status === 0 || error.status >= 500 ? job : Promise.reject(error)));
  }
  return job;
}

function discardButton(path, label) {
  const onclick = async ({ target }) => {
    if (!confirm(t("lists.really_delete"))) return;
    try {
      await call(path, {}, { method: "DELETE" });
      location.assign(address("ui/lists"));
    } catch (error) {
      target.parentElement.after(failure(error));
    }
  };
  return h("button.link", { type: "button", onclick }, label);
}

function housekeeping(path, job) {
  return h(
    "p.onward",
    h("a", { href: here({ view: "columns" }) }, t("lists.change")),
    discardButton(path, t("lists.delete")),
    h("span", t("lists.expires", { time: dayAndTime(job.expires) })),
  );
}
