// One row of a list under review: its line, and when it is open, its candidates and how it is to be settled.

import { between, h } from "../dom.js";
import { dayAndTime, plural, t } from "../language.js";
import { map } from "../map.js";
import { heading, recordAddress, score } from "../parts.js";
import { may } from "../server.js";

export const VERDICTS = {
  match: t("matched"),
  linked: t("already linked"),
  chosen: t("chosen"),
  doubtful: t("doubtful"),
  conflict: t("link in doubt"),
  rejected: t("none is right"),
  none: t("not found"),
  error: t("unreadable"),
};

export const isDecided = (row) => row.verdict === "chosen" || row.verdict === "rejected";
export const canRemember = (row) => row.can_remember && may("staff");
export const canPropose = (row) => row.verdict === "chosen" && row.can_propose && may("staff");
export const key = (name) => h("kbd", name);

export function line(row, open, onclick) {
  return h(
    "button.line",
    { type: "button", tabindex: -1, "aria-expanded": String(open), onclick },
    h("span.number", row.row),
    h("span.given", row.text, " ", h("small", row.context)),
    h(
      "span.taken",
      row.heading ? heading(row.heading) : VERDICTS[row.verdict],
      row.remembered && [" ", h("span.badge.sure", t("remembered"))],
    ),
  );
}

/** `actions` are `decide(id)`, `takeBack()`, `propose()` and `toggle(name)`; `wish` says which boxes are ticked. */
export function options(row, columns, wish, actions) {
  const candidate = (each, position) =>
    h(
      "div.candidate",
      h(
        "button",
        { type: "button", "aria-pressed": String(each.id === row.id), onclick: () => actions.decide(each.id) },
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
  finder.addEventListener("sverka:select", ({ detail }) => actions.decide(detail.id));
  const box = (name, letter, label) =>
    h(
      "label",
      h("input", { type: "checkbox", name, checked: wish[name], onchange: () => actions.toggle(name) }),
      h("span", label),
      key(letter),
    );
  const alike = { count: row.alike };
  const isNews = (cell) => cell && cell !== row.text && !row.context.includes(cell);
  const rest = row.cells.map((cell, at) => isNews(cell) && [columns[at]?.name, cell].filter(Boolean).join(": "));
  return h(
    "div.options",
    rest.some(Boolean) && h("p.reason", between(" · ", rest)),
    h(
      "div.beside-map",
      h(
        "div",
        (!row.candidates.length || (row.at && !isDecided(row))) && h("p.reason", row.reason),
        row.candidates.map(candidate),
        h(
          "div.otherwise",
          h(
            "button.minor",
            { type: "button", "aria-pressed": String(row.verdict === "rejected"), onclick: () => actions.decide(null) },
            key("0"),
            t("None is right"),
          ),
          row.at && h("button.minor", { type: "button", onclick: actions.takeBack }, key("Z"), t("Take back")),
          canPropose(row) &&
            h(
              "button.minor",
              { type: "button", onclick: actions.propose },
              key("V"),
              t("Propose this form as a variant"),
            ),
          finder,
        ),
        h(
          "div.wishes",
          row.alike > 0 &&
            box("together", "A", plural("Also for {count} row like it", "Also for {count} rows like it", alike)),
          canRemember(row) && box("remember", "R", t("Remember for later lists and searches")),
        ),
        row.at && h("p.reason.signed", between(", ", [row.by !== "local" && row.by, dayAndTime(row.at)])),
      ),
      homonyms(row),
    ),
  );
}

function homonyms({ candidates, coordinates }) {
  const places = candidates.map((each, position) => ({ ...each, label: position + 1 }));
  if (!places.some((place) => place.coordinates) || (places.length < 2 && !coordinates)) return null;
  return map([...places, { coordinates, heading: t("Where the row puts it"), given: true }]);
}
