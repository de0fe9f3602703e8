// Settling the rows of a reconciled list, by keyboard or by touch.

import { h, put } from "../dom.js";
import { number, plural, t } from "../language.js";
import { failure, saveFile, tabs } from "../parts.js";
import { address, asked, call, here, may, request, send } from "../server.js";
import { sent } from "../submissions.js";
import { submitMissing } from "./missing.js";
import { VERDICTS, canPropose, canRemember, isDecided, key, line, options } from "./row.js";

const PAGE = 50;
const REFRESH_MS = 5000;
const GROUPS = { doubtful: ["doubtful", "conflict"], none: ["none", "error"], match: ["match", "linked"] };
const GROUP_NAMES = { doubtful: t("For review"), none: t("Not found"), match: t("Matched") };
const FORMAT_NAMES = { xlsx: "Excel", csv: "CSV", tsv: "TSV", marc: "MARC" };

/** `onChange` is given the job now, and whenever it is read again. */
export async function review(body, path, job, onChange) {
  const totals = await Promise.all(Object.values(GROUPS).map((verdict) => call(`${path}/rows`, { verdict, limit: 1 })));
  const firstFilled = Object.keys(GROUPS).find((_, index) => totals[index].total) ?? "doubtful";
  const group = Object.hasOwn(GROUPS, asked.get("view")) ? asked.get("view") : firstFilled;
  const groupLinks = Object.keys(GROUPS).map((name, index) => [
    here({ view: name }),
    [GROUP_NAMES[name], " ", h("span.count", number(totals[index].total))],
    name === group,
  ]);
  const formats = Object.keys(FORMAT_NAMES).filter((format) => job.formats.includes(format));
  const losses = h("div");
  const download = (format) => {
    const onclick = (event) => {
      if (format !== "marc" && !(format === "xlsx" && job.sheet)) return; // the others can lose nothing
      event.preventDefault();
      saveFile(() => request(`${path}/download`, { format }), losses);
    };
    return h("a", { href: address(`${path}/download`, { format }), download: "", onclick }, FORMAT_NAMES[format]);
  };
  const desk = new Desk(path, GROUPS[group], job, onChange);
  desk.showSummary(job);
  put(
    body,
    desk.summary,
    !job.choices.titles && submitMissing(path),
    h(
      "div.viewbar",
      tabs(t("Review"), groupLinks),
      h("p.actions", h("span.label", t("Download")), formats.map(download)),
    ),
    losses,
    desk.element,
  );
  await desk.start();
}

class Desk {
  rows = [];
  current = -1;
  next = 0;
  changes = 0;
  failures = 0;
  // Keys are obeyed strictly in turn, so that a quick typist's decision lands on the row she expects.
  queue = Promise.resolve();

  constructor(path, verdicts, job, onChange) {
    this.job = job;
    this.onChange = onChange;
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
        may("staff") && h("span", key("R"), t("remember")),
        may("staff") && h("span", key("V"), t("propose as a variant")),
      ),
    );
    document.addEventListener("keydown", (event) => this.pressed(event));
    setInterval(() => document.hidden || this.refresh(), REFRESH_MS);
    await this.advance(0);
  }

  showSummary(job) {
    const { summary, set_aside: count } = job;
    this.onChange(job);
    const counts = Object.entries(summary).filter(([verdict]) => verdict !== "empty");
    const share = ([verdict, count]) => {
      const part = h(`span.${verdict}`);
      part.style.flexGrow = count;
      return part;
    };
    const legend = ([verdict, count]) => h(`span.${verdict}`, VERDICTS[verdict], " ", h("b", number(count)));
    const order = Object.keys(VERDICTS);
    counts.sort(([one], [other]) => order.indexOf(one) - order.indexOf(other));
    put(
      this.summary,
      h("div.shares", counts.map(share)),
      h("p.legend", counts.map(legend)),
      count > 0 &&
        h(
          "p.reason",
          plural(
            "{count} decision is set aside: its row has changed, or its record is gone.",
            "{count} decisions are set aside: their rows have changed, or their records are gone.",
            { count },
          ),
        ),
    );
  }

  inTurn(action) {
    const failures = this.failures;
    this.queue = this.queue
      .then(() => failures === this.failures && action()) // keys pressed before a failure were meant for other rows
      .catch((error) => {
        this.failures++;
        put(this.trouble, failure(error));
      });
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
    const row = this.rows[index];
    // Books that cite one heading may still mean different people.
    const together = !row.apart && (this.job.kind === "list" || isDecided(row));
    this.wish = { together, remember: row.remembered };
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

  /** Bring in what others have decided nearby. The open row stays as it was seen, so that a clash is refused. */
  async refresh() {
    if (this.refreshing) return;
    this.refreshing = true;
    const changes = this.changes;
    const after = this.rows[Math.max(0, this.current - PAGE / 2)].row - 1;
    try {
      const nearby = call(`${this.path}/rows`, { verdict: this.verdicts, after, limit: 2 * PAGE });
      const [job, { rows }] = await Promise.all([call(this.path), nearby]);
      if (changes === this.changes) {
        if (JSON.stringify(job) !== JSON.stringify(this.job)) this.showSummary((this.job = job));
        const fresh = new Map(rows.map((row) => [row.row, row]));
        this.rows.forEach((row, index) => {
          const now = fresh.get(row.row);
          if (now?.group !== row.group || now.version === row.version || index === this.current) return;
          if (index === this.lastDecided) this.lastDecided = undefined; // it is no longer hers to take back
          this.set(index, now);
        });
      }
    } catch {
      // the next decision will meet the same trouble, and say so
    }
    this.refreshing = false;
    if (changes !== this.changes) await this.refresh();
  }

  set(index, row) {
    this.rows[index] = row;
    this.draw(index);
  }

  /** Read again the loaded rows of a group, wherever they lie. */
  async reread(group) {
    for (let after = 0; after !== null && after < this.rows.at(-1).row;) {
      const page = await call(`${this.path}/rows`, { verdict: this.verdicts, group, after, limit: 2 * PAGE });
      const fresh = new Map(page.rows.map((row) => [row.row, row]));
      this.rows.forEach((row, index) => fresh.has(row.row) && this.set(index, fresh.get(row.row)));
      after = page.next;
    }
  }

  /** `id` is a record's, or null for none; left out, the decision is taken back. */
  async decide(index, id) {
    const { row, version, group, alike } = this.rows[index];
    const path = `${this.path}/rows/${row}`;
    try {
      // Not among call()'s parameters, which leave out an empty value.
      const undo = () => call(`${path}?${new URLSearchParams({ version, group })}`, {}, { method: "DELETE" });
      this.set(index, await (id === undefined ? undo() : send("PUT", path, { id, version, group, ...this.wish })));
      if (alike) await this.reread(group);
    } catch (error) {
      if (error.status === 409) {
        await this.reread(group);
        await this.moveTo(index);
      }
      throw error;
    } finally {
      this.changes++;
      this.refresh();
    }
    put(this.trouble);
    this.lastDecided = id === undefined ? undefined : index;
    await (id === undefined ? this.moveTo(index) : this.advance(index + 1));
  }

  /** On a row that is settled, ticking `remember` acts at once. */
  async toggle(name) {
    const row = this.rows[this.current];
    if (name === "remember" ? !canRemember(row) : !row.alike) return;
    this.wish[name] = !this.wish[name];
    if (name === "remember" && isDecided(row)) return this.decide(this.current, row.id);
    this.draw(this.current);
    this.list.children[this.current].focus({ preventScroll: true });
  }

  pressed(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.matches("input:not([type=checkbox]), select, textarea")) {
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
          KeyF: () => this.list.children[this.current].querySelector("input[type=search]").focus(),
          KeyR: () => this.toggle("remember"),
          KeyA: () => this.toggle("together"),
          KeyV: () => this.propose(this.settled()),
          KeyZ: () => this.undo(),
        }[event.key.startsWith("Arrow") ? event.key : event.code];
    if (!action) return;
    event.preventDefault();
    if (!(event.repeat && !event.key.startsWith("Arrow"))) this.inTurn(action); // a key held down must not settle rows unseen
  }

  async chooseNumber(position) {
    const id = position ? this.rows[this.current].candidates[position - 1]?.id : null;
    if (id !== undefined) await this.decide(this.current, id);
  }

  /** The open row if it is decided, or else the last one that was: choosing moves on. */
  settled() {
    return this.rows[this.current].at ? this.current : this.lastDecided;
  }

  /** The open row stays open, or the next digit would overrule the choice that was just proposed. */
  async propose(index) {
    const row = this.rows[index];
    if (!row) return;
    const tell = (outcome) => put(this.trouble, h("div.notice", { role: "status" }, h("strong", row.text), outcome));
    if (!canPropose(row)) return may("staff") && tell(h("p", t("Only a name with a chosen record can be proposed.")));
    const { type } = row.candidates.find((each) => each.id === row.id);
    const comment = t("From {list}, row {row}", { list: this.job.name, row: String(row.row) });
    try {
      tell(sent(await call("candidates", { q: row.text, id: row.id, type, comment }, { method: "POST" })));
    } catch (error) {
      if (error.status !== 409) throw error;
      tell(h("p", error.message)); // the record or the queue has it: nothing is lost
    }
  }

  async undo() {
    const index = this.settled();
    if (index !== undefined) await this.decide(index);
  }

  draw(index) {
    const row = this.rows[index];
    const open = index === this.current;
    const item = this.list.children[index];
    item.className = row.verdict;
    item.setAttribute("aria-current", String(open));
    const actions = {
      decide: (id) => this.inTurn(() => index === this.current && this.decide(index, id)),
      takeBack: () => this.inTurn(() => this.decide(index)),
      propose: () => this.inTurn(() => this.propose(index)),
      toggle: (name) => this.inTurn(() => index === this.current && this.toggle(name)),
    };
    put(
      item,
      line(row, open, () => this.inTurn(() => this.moveTo(index))),
      open && options(row, this.job.columns, this.wish, actions),
    );
  }
}
