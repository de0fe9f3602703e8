// What every page shares. Each view is a page of its own, so links, history and bookmarks are the browser's.

import { h, put } from "./dom.js";
import { language, otherLanguages, t } from "./language.js";
import { failure } from "./parts.js";
import { address, here, may, visitor } from "./server.js";

const SECTIONS = [
  ["search", t("Search"), "read"],
  ["browse", t("Browse"), "read"],
  ["check", t("Check"), "tools"],
  ["lists", t("Lists"), "tools"],
  ["candidates", t("Candidates"), "staff"],
  ["audit", t("Audit"), "tools"],
].filter(([, , right]) => may(right));

const { view } = document.documentElement.dataset;
const main = document.querySelector("main");

document.documentElement.lang = language;
document.title = t("Sverka");

put(
  document.querySelector(".masthead"),
  h("button.skip", { type: "button", onclick: () => main.focus() }, t("Skip to the content")),
  h("a.wordmark", { href: address("./") }, t("Sverka")),
  h(
    "nav",
    { "aria-label": t("Sections") },
    SECTIONS.map(([name, label]) =>
      h(
        "a",
        { href: address(name === "search" ? "./" : `ui/${name}`), "aria-current": name === view && "page" },
        label,
      ),
    ),
  ),
  otherLanguages.map(([lang, name]) => h("a.language", { href: here({ lang }), lang, hreflang: lang }, name)),
);

put(
  document.querySelector(".colophon"),
  h("span", t("Search over library authority records")),
  h("a", { href: address("ui/example", { language }) }, t("Widget for your catalogue")),
  h("a", { href: address("docs") }, t("HTTP API")),
  visitor && visitor !== "local" && h("p", t("Signed in as {name}", { name: visitor })),
  !may("tools") && h("a", { href: address("sign-in") }, t("Staff sign-in")),
);

main.setAttribute("aria-busy", "true");
try {
  const { show } = await import(`./views/${view}.js`);
  await show(main);
} catch (error) {
  main.append(failure(error));
}
main.setAttribute("aria-busy", "false");
