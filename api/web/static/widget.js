// Sverka's type-ahead for any page: load this script, and give an input the attribute `data-sverka`.
// It is a classic script, so that it can tell which server it came from.
(() => {
  "use strict";

  const source = new URL(document.currentScript.src);
  source.username = source.password = ""; // fetch() refuses an address that holds them
  const PAGE_STEP = 5;
  const MARGIN = 8;
  const LEAST_WIDTH = 320;

  const TRANSLATIONS = {}; // the server fills this in from its catalogues

  const STYLE = `
    .sverka-list { position: absolute; z-index: 2147483000; box-sizing: border-box; max-height: min(27em, 60vh);
      margin: 0; padding: .25em 0; overflow-y: auto; text-align: start; line-height: 1.35;
      color: var(--sverka-text, #222); background: var(--sverka-background, #fff);
      border: 1px solid var(--sverka-border, #bbb); box-shadow: 0 .4em 1.2em rgb(0 0 0 / .12); }
    .sverka-list[hidden] { display: none; }
    .sverka-option { padding: .45em .75em; cursor: pointer; overflow-wrap: anywhere; }
    .sverka-option:hover, .sverka-option[aria-selected="true"] { background: var(--sverka-active, #eceff3); }
    .sverka-option[aria-selected="true"] { box-shadow: inset 3px 0 var(--sverka-accent, #35557f);
      outline: 2px solid transparent; outline-offset: -2px; }
    .sverka-option mark { padding: 0; color: inherit; background: none; font-weight: 700; }
    .sverka-note { display: block; font-size: .82em; color: var(--sverka-muted, #5f5f5f); }
    .sverka-status { position: fixed; top: 0; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }`;

  function addStyle() {
    // A constructed sheet is allowed under a strict Content-Security-Policy; a style element is for older browsers.
    if (document.adoptedStyleSheets) {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(STYLE);
      document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    } else {
      document.head.append(element("style", {}, STYLE));
    }
  }

  function element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  function marked(text, ranges) {
    const letters = [...text]; // offsets count code points
    const parts = [];
    let done = 0;
    for (const [start, end] of ranges) {
      parts.push(letters.slice(done, start).join(""), element("mark", {}, letters.slice(start, end).join("")));
      done = end;
    }
    return [...parts, letters.slice(done).join("")];
  }

  // Through the native setter and with events, so that the page's own scripts and frameworks notice.
  function fill(field, value) {
    if (field.value === value) return;
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), "value").set.call(field, value);
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  }

  let lists = 0;

  class Combobox {
    rows = [];
    active = -1;
    asked = 0; // the number of the last request
    settled = 0; // replies up to this number are out of date
    filling = false;

    constructor(input) {
      this.input = input;
      this.list = element("div", { id: `sverka-list-${++lists}`, class: "sverka-list", role: "listbox", hidden: "" });
      this.list.tabIndex = -1; // or Tab would stop at a list that scrolls
      this.status = element("div", { class: "sverka-status", role: "status" });
      this.idField = this.findIdField();
      if (this.idField) idFields.add(this.idField);
      const attributes = {
        role: "combobox",
        autocomplete: "off",
        spellcheck: "false",
        "aria-autocomplete": "list",
        "aria-expanded": "false",
        "aria-controls": this.list.id,
      };
      for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);

      input.addEventListener("input", () => this.edited());
      input.addEventListener("keydown", (event) => this.pressed(event));
      input.addEventListener("blur", () => this.close());
      input.form?.addEventListener("submit", () => this.close());
      input.form?.addEventListener("reset", () => this.reset());
      this.list.addEventListener("mousedown", (event) => event.preventDefault()); // the input keeps the focus
      this.list.addEventListener("click", (event) => {
        const option = event.target.closest(".sverka-option");
        if (option) this.choose([...this.list.children].indexOf(option));
      });
      this.follow = () => this.place();
    }

    // Not beside the input, where a parent might clip the list or a label might take its text.
    mount() {
      (this.input.closest("dialog") ?? document.body).append(this.list, this.status);
    }

    unmount() {
      this.close();
      this.list.remove();
      this.status.remove();
    }

    t(message) {
      const language = this.input.closest("[lang]")?.lang || navigator.language;
      return TRANSLATIONS[language.toLowerCase().split(/[-_]/)[0]]?.messages[message]?.[0] ?? message;
    }

    findIdField() {
      const { input } = this;
      const name = input.dataset.sverkaId ?? (input.name && input.name.replace(/\]?(\[\])?$/, "_id$&"));
      if (!name) return null;
      // Of several fields with one name, as in a repeated row, the one nearest to the input is its own.
      const selector = `input[name="${CSS.escape(name)}"], input#${CSS.escape(name)}`;
      for (let around = input.parentElement; around; around = around.parentElement) {
        const found = [...around.querySelectorAll(selector)].find((field) => !idFields.has(field));
        if (found) return found;
        if (around === input.form) break;
      }
      const hidden = element("input", { type: "hidden", name });
      if (input.hasAttribute("form")) hidden.setAttribute("form", input.getAttribute("form"));
      input.after(hidden);
      return hidden;
    }

    // A reset leaves a hidden field as it is, and its id would then belong to no heading.
    reset() {
      this.close();
      if (this.idField?.type === "hidden") this.idField.value = this.firstId ?? this.idField.value;
    }

    setId(id) {
      if (!this.idField) return;
      this.firstId ??= this.idField.value;
      fill(this.idField, id);
    }

    edited() {
      if (this.filling) return;
      this.setId("");
      this.activate(-1);
      this.ask();
    }

    async ask(thenActivate) {
      const { input } = this;
      if (!input.value.trim() || input.readOnly) return this.close();
      const number = ++this.asked;
      const url = new URL("suggest", source);
      const parameters = {
        q: input.value,
        type: input.dataset.sverka,
        limit: input.dataset.sverkaLimit,
        token: source.searchParams.get("token"),
      };
      for (const [name, value] of Object.entries(parameters)) if (value) url.searchParams.set(name, value);
      let rows = null;
      try {
        const response = await fetch(url);
        const reply = await response.json();
        if (response.ok) rows = reply.results;
        else console.warn(`Sverka: ${reply.error}`);
      } catch (error) {
        console.warn(`Sverka: ${error}`);
      }
      if (number <= this.settled) return;
      this.settled = number;
      this.show(rows ?? []);
      if (!rows) this.status.textContent = this.t("Suggestions are unavailable");
      else if (thenActivate !== undefined && rows.length) this.activate((rows.length + thenActivate) % rows.length);
    }

    show(rows) {
      const activeId = this.rows[this.active]?.id; // chosen with the arrows while this reply was on its way
      this.rows = rows;
      this.list.setAttribute("aria-label", this.t("Suggestions"));
      this.list.replaceChildren(...rows.map((row, index) => this.option(row, index)));
      this.status.textContent = rows.length ? `${this.t("Suggestions")}: ${rows.length}` : this.t("No suggestions");
      this.expand(rows.length > 0);
      this.list.scrollTop = 0;
      this.activate(rows.findIndex((row) => row.id === activeId));
    }

    option(row, index) {
      const kinds = {
        acronym: this.t("acronym"),
        earlier: this.t("formerly"),
        later: this.t("later"),
        pseudonym: this.t("pseudonym"),
        real_name: this.t("real name"),
        replaced: this.t("replaces"),
      };
      const matched = marked(row.matched, row.highlight);
      const byHeading = row.matched_kind === "heading";
      const notes = [
        !byHeading && [`${kinds[row.matched_kind] ?? this.t("also")}: `, ...matched],
        row.status === "explanatory" && [this.t("explanatory reference")],
        row.detail && [row.detail],
      ].filter(Boolean);
      const note = notes.flatMap((parts, position) => (position ? [" · ", ...parts] : parts));
      return element(
        "div",
        { id: `${this.list.id}-${index}`, class: "sverka-option", role: "option", "aria-selected": "false" },
        element("span", { class: "sverka-heading" }, ...(byHeading ? matched : [row.heading])),
        ...(note.length ? [" ", element("span", { class: "sverka-note" }, ...note)] : []),
      );
    }

    expand(open) {
      this.list.hidden = !open;
      this.input.setAttribute("aria-expanded", String(open));
      const listen = open ? "addEventListener" : "removeEventListener";
      for (const type of ["scroll", "resize"]) window[listen](type, this.follow, true);
      if (open) this.place();
    }

    place() {
      const { style } = this.list;
      const field = this.input.getBoundingClientRect();
      const room = document.documentElement.clientWidth;
      const width = Math.min(Math.max(field.width, LEAST_WIDTH), room - 2 * MARGIN);
      const left = Math.max(MARGIN, Math.min(field.left, room - MARGIN - width));
      style.width = `${width}px`;
      // Moved by the difference, because the page may have positioned any of the list's ancestors.
      style.left ||= "0px";
      style.top ||= "0px";
      const now = this.list.getBoundingClientRect();
      style.left = `${parseFloat(style.left) + left - now.left}px`;
      style.top = `${parseFloat(style.top) + field.bottom + 2 - now.top}px`;
    }

    close() {
      this.settled = this.asked;
      this.activate(-1);
      this.expand(false);
    }

    activate(index) {
      this.list.children[this.active]?.setAttribute("aria-selected", "false");
      this.active = index;
      const option = this.list.children[index];
      if (!option) return this.input.removeAttribute("aria-activedescendant");
      option.setAttribute("aria-selected", "true");
      option.scrollIntoView({ block: "nearest" });
      this.input.setAttribute("aria-activedescendant", option.id);
    }

    choose(index) {
      const row = this.rows[index];
      this.close();
      this.filling = true;
      fill(this.input, row.heading);
      this.filling = false;
      this.setId(row.status === "explanatory" ? "" : row.id); // nothing may be filed under an explanatory record
      this.input.dispatchEvent(new CustomEvent("sverka:select", { bubbles: true, detail: row }));
    }

    pressed(event) {
      if (event.isComposing || event.ctrlKey || event.metaKey) return;
      const handled = this.list.hidden ? this.pressedClosed(event) : this.pressedOpen(event);
      if (handled) {
        event.preventDefault();
        event.stopPropagation();
      }
    }

    pressedClosed({ key, altKey }) {
      if (key === "Escape") this.close(); // a reply may be on its way
      if (key !== "ArrowDown" && key !== "ArrowUp") return false;
      this.ask(altKey ? undefined : { ArrowDown: 0, ArrowUp: -1 }[key]);
      return true;
    }

    pressedOpen({ key, altKey }) {
      const { active } = this;
      const last = this.rows.length - 1;
      if (key === "Escape" || (key === "ArrowUp" && altKey)) this.close();
      else if (key === "ArrowDown") this.activate(active < last ? active + 1 : 0);
      else if (key === "ArrowUp") this.activate(active > 0 ? active - 1 : last);
      else if (key === "PageDown") this.activate(Math.min(last, active + PAGE_STEP));
      else if (key === "PageUp") this.activate(Math.max(0, active - PAGE_STEP));
      else if (key === "Enter" && active >= 0) this.choose(active);
      else {
        if (key === "Tab" && active >= 0) this.choose(active);
        if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) this.activate(-1);
        return false;
      }
      return true;
    }
  }

  const idFields = new WeakSet();
  const boxes = new WeakMap();
  const mounted = new Set();

  // Pages add, move and remove their fields at any time.
  function attachAll() {
    for (const box of mounted) {
      if (!box.input.isConnected && mounted.delete(box)) box.unmount();
    }
    for (const input of document.querySelectorAll("input[data-sverka]")) {
      if (!boxes.has(input)) boxes.set(input, new Combobox(input));
      const box = boxes.get(input);
      if (!box.list.isConnected) box.mount();
      mounted.add(box);
    }
  }

  function start() {
    if (document.documentElement.hasAttribute("data-sverka-loaded")) return; // the script tag was repeated
    document.documentElement.setAttribute("data-sverka-loaded", "");
    addStyle();
    attachAll();
    new MutationObserver(attachAll).observe(document.body, {
      childList: true,
      subtree: true,
      attributeFilter: ["data-sverka"],
    });
  }

  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else start();
})();
