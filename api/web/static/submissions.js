// Candidate records and proposed edits, wherever they are shown or handed in.

import { h, put } from "./dom.js";
import { dayAndTime, t } from "./language.js";
import { failure, heading } from "./parts.js";
import { address } from "./server.js";

const EVENTS = {
  pending: t("pending"),
  submitted: t("submitted"),
  amended: t("amended"),
  accepted: t("accepted"),
  returned: t("returned"),
  resubmitted: t("resubmitted"),
  withdrawn: t("withdrawn"),
  closed: t("closed"),
};

export const candidateAddress = ({ number }) => address("ui/candidates", { number });

export const kindOf = ({ kind, number }) =>
  kind === "edit" ? t("Proposed edit {n}", { n: String(number) }) : t("Candidate record {n}", { n: String(number) });

export const stateBadge = ({ state }) => h(`span.badge.${state}`, EVENTS[state]);

export const stepLine = ({ event, by, at, comment }) => [
  h("p.reason", [EVENTS[event], by || t("by a load"), dayAndTime(at)].join(" · ")),
  comment && h("p.comment", comment),
];

export function summary(one) {
  const { history } = one;
  return h(
    "div",
    h("p.title", h("a.record", { href: candidateAddress(one) }, heading(one.heading)), " ", stateBadge(one)),
    h("p.reason", [kindOf(one), one.forms.map((form) => `+ ${form}`), one.reason].flat().filter(Boolean).join(" · ")),
    stepLine(history[0]),
    history.length > 1 && stepLine(history.at(-1)),
  );
}

export const sent = (one) =>
  h(
    "p.submitted",
    { role: "status" },
    t("Sent to the editor:"),
    " ",
    h("a", { href: candidateAddress(one) }, kindOf(one)),
  );

/** A button that gives way to a link to what `submit` handed in. `before` goes with it, and `failed` hears of a refusal. */
export function submitter(selector, label, submit, { before, failed } = {}) {
  const trouble = h("div");
  const onclick = async ({ currentTarget: target }) => {
    target.disabled = true;
    try {
      put(whole, sent(await submit()));
    } catch (error) {
      put(trouble, failure(error));
      target.disabled = false;
      failed?.(error);
    }
  };
  const whole = h("div.submitter", before, h(selector, { type: "button", onclick }, label), trouble);
  return whole;
}
