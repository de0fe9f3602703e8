// The names inside a query that is more than one name.

import { h, listOf } from "../dom.js";
import { t } from "../language.js";
import { result, section } from "../parts.js";
import { address, call } from "../server.js";

const RESULTS_OF_A_NAME = 3;
const LONGEST_QUERY = 1000;

/** Nothing where the text holds no name, or is itself the name. */
export async function namesInside(text, narrowing) {
  if (!/\S\s+\S|\S-\S/.test(text)) return null;
  const body = JSON.stringify({ text, limit: RESULTS_OF_A_NAME });
  const { mentions } = await call("find", narrowing, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body,
  });
  const letters = (some) => some.replace(/[^\p{L}\p{N}]/gu, "");
  if (!mentions.length || letters(mentions[0].text) === letters(text)) return null;
  return h(
    "div.names",
    h("p.marked", marked(text, mentions)),
    mentions.map(({ text: q, results }) =>
      section(
        h("a", { href: address("./", { q }), title: t("Search for this name alone") }, q),
        listOf("ol.results", results, (each) => result(each)),
      ),
    ),
  );
}

export const isTooLongForAName = (text) => [...text].length > LONGEST_QUERY;

function marked(text, mentions) {
  const characters = [...text]; // offsets count code points
  let done = 0;
  const parts = mentions.map(({ start, end, text: name }) => {
    const before = characters.slice(done, start).join("");
    done = end;
    return [before, h("mark", name)];
  });
  return [parts, characters.slice(done).join("")];
}
