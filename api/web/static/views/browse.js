// The alphabetical list, with its references in place.

import { h, listOf, put } from "../dom.js";
import { t } from "../language.js";
import { plainLink, queryForm, recordLink, seeAlso, setTitle, statusBadge, textInput, typeSelect } from "../parts.js";
import { asked, call, here } from "../server.js";

const LINES = 40;
const LETTERS = [..."АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЫЭЮЯ"];

export async function show(main) {
  setTitle(asked.get("q"), t("Alphabetical list"));
  const type = typeSelect();
  type.setAttribute("aria-label", t("Type"));
  const start = textInput("q", { "aria-label": t("Start from"), placeholder: t("Start from") });
  const thumbs = h("nav.thumbs", { "aria-label": t("Letters") });
  put(
    main,
    h("h1", t("Alphabetical list")),
    queryForm("form.jump", "ui/browse", start, type, h("button", t("Go"))),
    thumbs,
  );

  const cursor = asked.get("cursor");
  const page = await call("browse", {
    q: cursor ? null : asked.get("q"),
    cursor,
    type: asked.get("type"),
    limit: LINES,
  });
  const current = page.lines[0]?.text[0].toUpperCase();
  const thumb = (q, label = q) =>
    h("a", { href: here({ q, cursor: null }), "aria-current": q === current && "true" }, label);
  put(
    thumbs,
    LETTERS.map((letter) => thumb(letter)),
    thumb("A", "A–Z"),
  );
  main.append(
    listOf("ul.filing", page.lines, line) || h("p.verdict", t("Nothing is filed from this point on.")),
    h(
      "p.pager",
      page.previous && h("a", { href: here({ q: null, cursor: page.previous }), rel: "prev" }, t("← Previous")),
      h("span"),
      page.next && h("a", { href: here({ q: null, cursor: page.next }), rel: "next" }, t("Next →")),
    ),
  );
}

function line(filed) {
  if (filed.kind !== "heading") {
    return [h("p.reference", filed.text), h("p.see", h("i", t("see")), " ", plainLink(filed))];
  }
  return [
    h("p", recordLink(filed), " ", statusBadge(filed.status)),
    filed.notes.map((note) => h("p.see", note)),
    seeAlso(filed.see_also),
  ];
}
