// The interface's language: from `?lang=`, else the last one chosen, else the browser's.

// The server fills this in from its catalogues: for each language, the messages and the rule of their plural forms.
const TRANSLATIONS = {};
const LANGUAGES = Object.keys(TRANSLATIONS);
const STORED = "sverka.language";

function choose() {
  let chosen = new URLSearchParams(location.search).get("lang");
  try {
    if (LANGUAGES.includes(chosen)) localStorage.setItem(STORED, chosen);
    else chosen = localStorage.getItem(STORED);
  } catch {
    // storage is switched off
  }
  const wishes = [chosen, ...navigator.languages.map((tag) => tag.split("-")[0])];
  return wishes.find((wish) => LANGUAGES.includes(wish)) ?? "en";
}

export const language = choose();

const { messages, form } = TRANSLATIONS[language];
const locale = language === "en" ? "en-GB" : language;

/** Pairs of code and name, each in the language itself. */
export const otherLanguages = LANGUAGES.filter((code) => code !== language).map((code) => {
  const name = new Intl.DisplayNames([code], { type: "language" }).of(code);
  return [code, name[0].toLocaleUpperCase(code) + name.slice(1)];
});

export const number = (value, options) => value.toLocaleString(locale, options);
export const day = (moment) => new Date(moment).toLocaleDateString(locale, { dateStyle: "long" });
export const dayAndTime = (moment) =>
  new Date(moment).toLocaleString(locale, { dateStyle: "long", timeStyle: "short" });

// A number stays on the line of what it counts.
const fill = (wording, values) =>
  wording
    .replace("{count} ", "{count}\u00a0")
    .replace(/\{(\w+)\}/g, (_, name) => (typeof values[name] === "number" ? number(values[name]) : values[name]));

/** A message, translated and with each `{name}` filled in. `context` tells apart two senses of one wording. */
export const t = (message, { context, ...values } = {}) =>
  fill(messages[context ? `${context}\x04${message}` : message]?.[0] ?? message, values);

export const plural = (one, many, values) =>
  fill(messages[one]?.[form(values.count)] ?? (values.count === 1 ? one : many), values);
