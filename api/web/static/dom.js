// Building the page. Strings only ever become text nodes, so no record or query can turn into markup.

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** `h("a.quiet", {href}, "text")`. The attributes are optional; empty children and attributes are left out. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(rest));
  return element;
}

export function put(parent, ...children) {
  parent.replaceChildren(...present(children));
  return parent;
}

export function between(separator, items) {
  return present(items).flatMap((item, position) => (position ? [separator, item] : [item]));
}

/** The items as a list, or nothing where there are none. */
export function listOf(selector, items, render) {
  return (
    items.length > 0 &&
    h(
      selector,
      items.map((item, index) => h("li", render(item, index))),
    )
  );
}
