// The interface's language: from `?lang=`, else the last one chosen, else the browser's.

import { PHRASES } from "./phrases.js";

const LANGUAGES = ["en", "ru"];
const STORED = "sverka.language";

function choose() {
  let chosen = new URLSearchParams(location.search).get("lang");
  try {
    if (LANGUAGES.includes(chosen)) localStorage.setItem(STORED, chosen);
    else chosen = localStorage.getItem(STORED);
  } catch {
    // storage is switched off
  }
  const wishes = [chosen, ...navigator.languages.map((tag) => tag.slice(0, 2))];
  return wishes.find((wish) => LANGUAGES.includes(wish)) ?? "en";
}

export const language = choose();

const locale = language === "ru" ? "ru-RU" : "en-GB";
const plurals = new Intl.PluralRules(locale);
const PLURAL_ORDER = ["one", "few", "many"];

export const number = (value, options) => value.toLocaleString(locale, options);
export const day = (moment) => new Date(moment).toLocaleDateString(locale, { dateStyle: "long" });
export const dayAndTime = (moment) =>
  new Date(moment).toLocaleString(locale, { dateStyle: "long", timeStyle: "short" });

/** A phrase, with `{name}` filled in. Where it has forms between bars, `count` chooses among them. */
export function t(key, values = {}) {
  const phrase = PHRASES[key]?.[LANGUAGES.indexOf(language)] ?? key.slice(key.indexOf(".") + 1);
  const forms = phrase.split("|");
  const form = forms[PLURAL_ORDER.indexOf(plurals.select(values.count ?? 1))] ?? forms.at(-1);
  // A number stays on the line of what it counts.
  return form
    .replace("{count} ", "{count}\u00a0")
    .replace(/\{(\w+)\}/g, (_, name) => (typeof values[name] === "number" ? number(values[name]) : values[name]));
}
