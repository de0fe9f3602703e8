// Settling the rows of a reconciled list, by keyboard or by touch.

import { between, h, put } from "../dom.js";
import { number, t } from "../language.js";
import { failure, heading, recordAddress, score, tabs } from "../parts.js";
import { address, asked, call, here, send } from "../server.js";

const PAGE = 50;
const GROUPS = { doubtful: ["doubtful", "conflict"], none: ["none", "error"], match: ["match", "linked"] };
const GROUP_NAMES = { doubtful: t("For review"), none: t("Not found"), match: t("Matched") };
const VERDICTS = {
  match: t("matched"),
  linked: t("already linked"),
  chosen: t("chosen"),
  doubtful: t("doubtful"),
  conflict: t("link in doubt"),
  rejected: t("none is right"),
  none: t("not found"),
  error: t("unreadable"),
};
const FORMAT_NAMES = { xlsx: "Excel", csv: "CSV", tsv: "TSV", marc: "MARC" };

export async function review(body, path, job) {
  const totals = await Promise.all(Object.values(GROUPS).map((verdict) => call(`${path}/rows`, { verdict, limit: 1 })));
  const firstFilled = Object.keys(GROUPS).find((_, index) => totals[index].total) ?? "doubtful";
  const group = Object.hasOwn(GROUPS, asked.get("view")) ? asked.get("view") : firstFilled;
  const groupLinks = Object.keys(GROUPS).map((name, index) => [
    here({ view: name }),
    [GROUP_NAMES[name], " ", h("span.count", number(totals[index].total))],
    name === group,
  ]);
  const formats = Object.keys(FORMAT_NAMES).filter((format) => job.formats.includes(format));
  const download = (format) =>
    h("a", { href: address(`${path}/download`, { format }), download: "" }, FORMAT_NAMES[format]);
  const desk = new Desk(path, GROUPS[group], job.columns);
  desk.showSummary(job);
  put(
    body,
    desk.summary,
    h(
      "div.viewbar",
      tabs(t("Review"), groupLinks),
      h("p.actions", h("span.label", t("Download")), formats.map(download)),
    ),
    desk.element,
  );
  await desk.start();
}

const isDecided = (row) => row.verdict === "chosen" || row.verdict === "rejected";
const key = (name) => h("kbd", name);

class Desk {
  rows = [];
  current = -1;
  next = 0;
  // Keys are obeyed strictly in turn, so that a quick typist's decision lands on the row she expects.
  queue = Promise.resolve();

  constructor(path, verdicts, columns) {
    this.columns = columns;
    this.path = path;
    this.verdicts = verdicts;
    this.summary = h("div.summary", { role: "status" });
    this.list = h("ol.rows");
    this.trouble = h("div.trouble");
    this.more = h(
      "button.minor",
      { type: "button", hidden: true, onclick: () => this.inTurn(() => this.load()) },
      t("More rows"),
    );
    this.element = h("div.desk", this.list, this.more, this.trouble);
  }

  async start() {
    await this.load();
    if (!this.rows.length) return put(this.element, h("p.verdict", t("There are no such rows.")));
    this.element.prepend(
      h(
        "p.keys",
        h("span", key("↑"), key("↓"), t("row")),
        h("span", key("1"), "–", key("9"), t("choose")),
        h("span", key("0"), t("none is right")),
        h("span", key("F"), t("find another")),
        h("span", key("Z"), t("take back")),
      ),
    );
    document.addEventListener("keydown", (event) => this.pressed(event));
    await this.advance(0);
  }

  showSummary({ summary }) {
    const counts = Object.entries(summary).filter(([verdict]) => verdict !== "empty");
    const share = ([verdict, count]) => {
      const part = h(`span.${verdict}`);
      part.style.flexGrow = count;
      return part;
    };
    const legend = ([verdict, count]) => h(`span.${verdict}`, VERDICTS[verdict], " ", h("b", number(count)));
    const order = Object.keys(VERDICTS);
    counts.sort(([one], [other]) => order.indexOf(one) - order.indexOf(other));
    put(this.summary, h("div.shares", counts.map(share)), h("p.legend", counts.map(legend)));
  }

  inTurn(action) {
    this.queue = this.queue.then(action).catch((error) => put(this.trouble, failure(error)));
  }

  async load() {
    if (this.next === null) return;
    const page = await call(`${this.path}/rows`, { verdict: this.verdicts, after: this.next, limit: PAGE });
    this.next = page.next;
    this.more.hidden = page.next === null;
    for (const row of page.rows) {
      const index = this.rows.push(row) - 1;
      this.list.append(h("li", { tabindex: -1 }));
      this.draw(index);
    }
  }

  async moveTo(index) {
    if (index >= this.rows.length) await this.load();
    if (!this.rows[index]) return;
    const before = this.current;
    this.current = index;
    if (before >= 0) this.draw(before);
    this.draw(index);
    this.list.children[index].focus({ preventScroll: true });
    this.list.children[index].scrollIntoView({ block: "nearest" });
  }

  /** To the first undecided row from `start` on; with none left, stay. */
  async advance(start) {
    for (let index = start; ; index++) {
      if (index >= this.rows.length) await this.load();
      if (!this.rows[index]) return this.moveTo(Math.max(0, this.current));
      if (!isDecided(this.rows[index])) return this.moveTo(index);
    }
  }

  /** `id` is a record's, or null for none; left out, the decision is taken back. */
  async decide(index, id) {
    const path = `${this.path}/rows/${this.rows[index].row}`;
    this.rows[index] = await (id === undefined ? call(path, {}, { method: "DELETE" }) : send("PUT", path, { id }));
    put(this.trouble);
    this.lastDecided = id === undefined ? undefined : index;
    this.draw(index);
    await (id === undefined ? this.moveTo(index) : this.advance(index + 1));
    this.showSummary(await call(this.path));
  }

  pressed(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.matches("input, select, textarea")) {
      if (event.key === "Escape") this.list.children[this.current].focus();
      return;
    }
    // By the key's place, not its letter, so that the Russian layout works too.
    const digit = event.code.match(/^(?:Digit|Numpad)(\d)$/) && event.key.match(/^\d$/)?.[0];
    const action = digit
      ? () => this.chooseNumber(Number(digit))
      : {
          ArrowDown: () => this.moveTo(this.current + 1),
          ArrowUp: () => this.moveTo(this.current - 1),
          KeyF: () => this.list.children[this.current].querySelector("input").focus(),
          KeyZ: () => this.undo(),
        }[event.key.startsWith("Arrow") ? event.key : event.code];
    if (!action) return;
    event.preventDefault();
    if (!(digit && event.repeat)) this.inTurn(action); // a key held down must not settle rows unseen
  }

  async chooseNumber(position) {
    const id = position ? this.rows[this.current].candidates[position - 1]?.id : null;
    if (id !== undefined) await this.decide(this.current, id);
  }

  async undo() {
    const index = isDecided(this.rows[this.current]) ? this.current : this.lastDecided;
    if (index !== undefined) await this.decide(index);
  }

  draw(index) {
    const row = this.rows[index];
    const open = index === this.current;
    const item = this.list.children[index];
    item.className = row.verdict;
    item.setAttribute("aria-current", String(open));
    put(
      item,
      h(
        "button.line",
        {
          type: "button",
          tabindex: -1,
          "aria-expanded": String(open),
          onclick: () => this.inTurn(() => this.moveTo(index)),
        },
        h("span.number", row.row),
        h("span.given", row.text, " ", h("small", row.context)),
        h("span.taken", row.heading ? heading(row.heading) : VERDICTS[row.verdict]),
      ),
      open && this.choices(row, index),
    );
  }

  choices(row, index) {
    const decide = (id) => () => this.inTurn(() => this.decide(index, id));
    const candidate = (each, position) =>
      h(
        "div.candidate",
        h(
          "button",
          { type: "button", "aria-pressed": String(each.id === row.id), onclick: decide(each.id) },
          key(position + 1),
          h("span", heading(each.heading), h("span.reason", each.reason)),
          score(each),
        ),
        h("a.quiet", { href: recordAddress(each.id), target: "_blank" }, t("record")),
      );
    const finder = h("input", {
      type: "search",
      "data-sverka": "",
      placeholder: t("Find another record"),
      "aria-label": t("Find another record"),
    });
    finder.addEventListener("sverka:select", ({ detail }) => decide(detail.id)());
    const isNews = (cell) => cell && cell !== row.text && !row.context.includes(cell);
    const rest = row.cells.map((cell, at) => isNews(cell) && [this.columns[at]?.name, cell].filter(Boolean).join(": "));
    return h(
      "div.options",
      rest.some(Boolean) && h("p.reason", between(" · ", rest)),
      row.candidates.length ? row.candidates.map(candidate) : h("p.reason", row.reason),
      h(
        "div.otherwise",
        h(
          "button.minor",
          { type: "button", "aria-pressed": String(row.verdict === "rejected"), onclick: decide(null) },
          key("0"),
          t("None is right"),
        ),
        isDecided(row) && h("button.minor", { type: "button", onclick: decide(undefined) }, key("Z"), t("Take back")),
        finder,
      ),
    );
  }
}
