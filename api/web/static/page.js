// What every page shares. Each view is a page of its own, so links, history and bookmarks are the browser's.

import { h, put } from "./dom.js";
import { language, t } from "./language.js";
import { failure } from "./parts.js";
import { address, here } from "./server.js";

const SECTIONS = { search: "./", browse: "ui/browse", check: "ui/check", lists: "ui/lists", audit: "ui/audit" };

const { view } = document.documentElement.dataset;
const main = document.querySelector("main");
const other = language === "ru" ? "en" : "ru";

document.documentElement.lang = language;
document.title = t("name");

put(
  document.querySelector(".masthead"),
  h("button.skip", { type: "button", onclick: () => main.focus() }, t("skip")),
  h("a.wordmark", { href: address("./") }, t("name")),
  h(
    "nav",
    { "aria-label": t("sections") },
    Object.entries(SECTIONS).map(([name, path]) =>
      h("a", { href: address(path), "aria-current": name === view && "page" }, t(`section.${name}`)),
    ),
  ),
  h(
    "a.language",
    { href: here({ lang: other }), lang: other, hreflang: other },
    other === "ru" ? "Русский" : "English",
  ),
);

put(
  document.querySelector(".colophon"),
  h("span", t("footer.about")),
  h("a", { href: address("ui/example") }, t("footer.widget")),
  h("a", { href: address("docs") }, t("footer.api")),
);

main.setAttribute("aria-busy", "true");
try {
  const { show } = await import(`./views/${view}.js`);
  await show(main);
} catch (error) {
  main.append(failure(error));
}
main.setAttribute("aria-busy", "false");
