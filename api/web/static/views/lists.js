// Reconciling a list: upload it, say which column is which, watch it run, then review it.

import { h, put } from "../dom.js";
import { dayAndTime, t } from "../language.js";
import { failure, field, select, setTitle, textInput, typeSelect } from "../parts.js";
import { address, asked, call, here, pause, send, upload } from "../server.js";
import { review } from "./review.js";
import { noteOpened, savedLists } from "./saved.js";

const STEPS = {
  file: t("File"),
  columns: t("Settings"),
  matching: t("Matching", { context: "step" }),
  review: t("Review"),
};
const POLL_MS = 400;
const LINKS = [
  ["standard", t("$3 or $0")],
  ["koha", t("$9, for Koha")],
];
const SINGLE_ROLES = ["column", "type_column", "year_column", "born_column", "died_column"];
const ROLES = {
  column: t("The name to match"),
  forename_columns: t("Forename, patronymic"),
  within_columns: t("Where it lies"),
  type_column: t("Type"),
  year_column: t("Year"),
  coordinate_columns: t("Coordinates"),
  born_column: t("Birth, or years of life"),
  died_column: t("Death"),
  identifier_columns: t("Identifier"),
};
const LEADS = {
  list: t("Check what each column holds. Every column is kept in the result."),
  bibliographic: t("These are bibliographic records. Their name and place headings will be checked."),
  authority: t("These are authority records. They will be paired with ours."),
};

export async function show(main) {
  setTitle(t("Reconcile a list"));
  const body = h("div");
  const frame = (step, title = t("Reconcile a list")) => {
    const steps = Object.entries(STEPS).map(([name, label]) =>
      h("li", { "aria-current": name === step && "step" }, label),
    );
    put(main, h("div.titlebar", h("h1", title), h("ol.steps", steps)), put(body));
  };
  if (!asked.get("job")) {
    frame("file");
    put(body, uploadForm());
    if (asked.get("decisions_from")) return;
    const [warning, saved] = await savedLists();
    return put(body, warning, [...body.childNodes], saved);
  }
  const path = `lists/${encodeURIComponent(asked.get("job"))}`;
  let job;
  try {
    job = await call(path);
  } catch (error) {
    frame("file");
    return put(
      body,
      error.status === 404
        ? h("div.notice", h("p", t("This list has expired or was deleted. Upload it again.")))
        : failure(error),
      uploadForm(),
    );
  }
  noteOpened(job.job);
  const title = job.sheets.length > 1 ? `${job.name} · ${job.sheet}` : job.name;
  setTitle(title, t("Reconcile a list"));
  if (isRunning(job)) {
    frame("matching", title);
    job = await watch(body, path, job);
  }
  if (job.state === "done" && asked.get("view") !== "columns") {
    frame("review", title);
    const keeping = h("span");
    await review(body, path, job, (now) => put(keeping, howLongKept(now)));
    body.append(housekeeping(path, job, keeping));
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
    const bar = h("progress", { max: 1, value: 0, "aria-label": t("Uploading…") });
    put(state, h("p.verdict", { role: "status" }, t("Uploading…")), bar);
    try {
      const parameters = { name: file.name, sheet, decisions_from: asked.get("decisions_from") };
      const job = await upload("lists", parameters, file, (share) => (bar.value = share));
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
      // If this fails, the job is only one too many among the saved lists.
      await call(`lists/${job.job}`, {}, { method: "DELETE" }).catch(() => {});
      await take(file, sheet);
    };
    const buttons = job.sheets.map((sheet) =>
      h("button.minor", { type: "button", onclick: () => choose(sheet) }, sheet),
    );
    put(
      state,
      h("p.verdict", { role: "status" }, t("The workbook has several sheets. Which one?")),
      h("p.actions", buttons),
    );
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
    h("span.button", t("Choose a file")),
    h("span", t("or drop it here")),
    h("small", t("Excel (XLSX, XLS), ODS, CSV, TSV, one name to a line, or MARC records")),
  );
  return [
    h(
      "p.lead",
      t(
        "Each row gets its record’s id and heading. Sure matches are made for you, and the doubtful ones are left for you to settle.",
      ),
    ),
    asked.get("decisions_from") &&
      h("div.notice", h("p", t("Rows that have not changed will get the decisions of the earlier list."))),
    zone,
    state,
  ];
}

function choicesForm(path, job) {
  const trouble = h("div");
  const roleOf = (column) =>
    Object.keys(ROLES).find((role) => [job.choices[role]].flat().includes(column.number)) ?? "";
  const options = [["", t("Not used")], ...Object.entries(ROLES)];
  const roles = job.columns.map((column) => select("", options, roleOf(column)));
  for (const chosen of roles) {
    chosen.addEventListener("change", () => {
      const rivals = roles.filter((other) => other !== chosen && other.value === chosen.value);
      if (SINGLE_ROLES.includes(chosen.value)) rivals.forEach((other) => (other.value = ""));
    });
  }
  const columnRow = (column, index) => {
    const name = column.name || t("Column {number}", { number: column.number });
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
    const { within, type, threshold, header, links, titles, subjects } = Object.fromEntries(new FormData(event.target));
    const choices = {
      within: within.trim() ? [within] : [],
      type: type || null,
      threshold: threshold ? Number(threshold) : null,
      links,
      titles: Boolean(titles),
      subjects: Boolean(subjects),
    };
    if (roles.length) {
      choices.header = Number(header);
      for (const role in ROLES) {
        const numbers = job.columns.filter((_, index) => roles[index].value === role).map((column) => column.number);
        choices[role] = SINGLE_ROLES.includes(role) ? (numbers[0] ?? null) : numbers;
      }
      if (!choices.column)
        return put(trouble, h("div.notice", { role: "alert" }, h("p", t("Say which column holds the name to match."))));
    }
    try {
      await send("POST", `${path}/start`, choices);
      location.replace(address("ui/lists", { job: job.job }));
    } catch (error) {
      put(trouble, failure(error));
    }
  };
  const { choices } = job;
  const box = (name, label) =>
    h("p.wishes", h("label", h("input", { type: "checkbox", name, checked: Boolean(choices[name]), onchange }), label));
  // Beside a title stand the year and the town of its imprint, which say nothing of what it is about.
  const onchange = ({ target }) =>
    target.checked && roles.forEach((role) => role.value !== "column" && (role.value = ""));
  return h(
    "form.choices",
    { onsubmit },
    h("p.lead", LEADS[job.kind]),
    roles.length > 0 && h("table.roles", h("tbody", job.columns.map(columnRow))),
    h(
      "div.narrowing",
      field(t("All of them lie in"), textInput("within", { value: choices.within.join(", ") })),
      field(t("Type"), typeSelect(choices.type ?? "")),
      job.kind === "bibliographic" && field(t("Write links as"), select("links", LINKS, choices.links)),
      roles.length > 0 &&
        field(
          t("Header row (0: none)"),
          textInput("header", { type: "number", min: 0, required: true, value: choices.header }),
        ),
      field(
        t("Sure from, %"),
        textInput("threshold", {
          type: "number",
          min: 0,
          max: 100,
          step: "any",
          value: choices.threshold,
          placeholder: t("as usual"),
        }),
      ),
    ),
    job.kind === "list" && box("titles", t("These are titles: find the names inside each")),
    job.kind === "bibliographic" && box("subjects", t("Propose the subject headings that a title names")),
    job.kept && h("div.notice", h("p", t("Decisions are kept for the rows whose name and context stay the same."))),
    trouble,
    h(
      "p.actions",
      h("button", t("Match", { context: "button" })),
      job.kept && job.state === "done"
        ? h("a", { href: here({ view: null }) }, t("Back to the review"))
        : discardButton(path, t("Cancel")),
    ),
  );
}

async function watch(body, path, job) {
  const bar = h("progress", { "aria-label": STEPS.matching });
  const count = h("p.verdict");
  const hindrance = h("div");
  put(
    body,
    count,
    bar,
    hindrance,
    h("p.reason", t("You can close this page and come back to its address.")),
    h("p.actions", discardButton(path, t("Stop and delete"))),
  );
  while (isRunning(job)) {
    if (job.total) Object.assign(bar, { max: job.total, value: job.done });
    const waiting = job.state === "queued" ? t("Waiting for its turn…") : t("Starting…");
    put(count, job.total ? t("{done} of {total}", job) : waiting);
    put(
      hindrance,
      job.error && h("div.notice", h("p", job.error), h("p", t("Matching will go on by itself as soon as it can."))),
    );
    await pause(POLL_MS);
    // The job goes on while the network or a proxy fails for a moment.
    job = await call(path).catch((error) => (error.status === 0 || error.status >= 500 ? job : Promise.reject(error)));
  }
  return job;
}

function discardButton(path, label) {
  const onclick = async ({ target }) => {
    if (!confirm(t("Delete this list and its decisions from the server?"))) return;
    try {
      await call(path, {}, { method: "DELETE" });
      location.assign(address("ui/lists"));
    } catch (error) {
      target.parentElement.after(failure(error));
    }
  };
  return h("button.link", { type: "button", onclick }, label);
}

function howLongKept({ temporary, kept, expires }) {
  if (temporary) return t("This is a demonstration: the list is lost when it stops");
  if (kept) return t("Kept until it is deleted");
  return t("With no decision in it, kept until {time}", { time: dayAndTime(expires) });
}

function housekeeping(path, job, keeping) {
  return h(
    "p.onward",
    h("a", { href: here({ view: "columns" }) }, t("Change the settings")),
    job.kind === "list" &&
      h("a", { href: address("ui/lists", { decisions_from: job.job }) }, t("Upload a corrected file")),
    discardButton(path, t("Delete the list")),
    keeping,
  );
}
