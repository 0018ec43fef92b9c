// Builds elements. Text only ever goes in as text nodes, so an id can never become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setOptions(select, names, values = names) {
  select.replaceChildren(...names.map((name, index) => new Option(name, values[index])));
}

export function valueOf(field) {
  if (!field.value.trim()) return null;
  return field.type === "number" ? field.valueAsNumber : field.value;
}

/** One of a list of choices, with a button that calls `remove`. */
export const chip = (content, name, remove) =>
  element(
    "li",
    {},
    content,
    element(
      "button",
      { type: "button", className: "remove", ariaLabel: `Remove ${name}`, onclick: remove },
      "×",
    ),
  );

/** Makes a change, and gives `heir` the focus if the change has removed or hidden what had it. */
export function keepingFocus(heir, change) {
  const focused = document.activeElement;
  change();
  if (!focused.isConnected || focused.closest("[hidden]")) heir.focus({ preventScroll: true });
}

/** Calls `begin` and then `move` with positions inside the node, for as long as the pointer is held. */
export function onDrag(node, begin, move) {
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || event.target.closest("button")) return;
    node.setPointerCapture(event.pointerId);
    begin(positionIn(node, event));
  });
  node.addEventListener("pointermove", (event) => {
    if (node.hasPointerCapture(event.pointerId)) move(positionIn(node, event));
  });
}

/** Keeps some nodes as high as they are while the pointer is held on `node`, which they would push about. */
export function holdDuringDrag(node, nodes) {
  const hold = (isHeld) => {
    for (const each of nodes)
      Object.assign(each.style, {
        height: isHeld ? `${each.getBoundingClientRect().height}px` : "",
        overflowY: isHeld ? "hidden" : "",
      });
  };
  node.addEventListener("pointerdown", () => hold(true));
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => hold(false));
}

export function positionIn(node, event) {
  const { left, top } = node.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

/** Calls `step` with [right, up] for each arrow key. */
export function onArrows(node, step) {
  node.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    step(ARROWS[event.key], event);
  });
}

/**
 * Adds zoom buttons to `parent`, and their keys to `node`. `zoom(direction)` gets 1 for in, -1 for out, 0 to
 * fit.
 */
export function onZoom(node, parent, zoom) {
  const buttons = byId("zoom").content.firstElementChild.cloneNode(true);
  [1, -1, 0].forEach((direction, index) => (buttons.children[index].onclick = () => zoom(direction)));
  parent.append(buttons);
  node.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    const direction = { "+": 1, "=": 1, "-": -1, 0: 0 }[key];
    if (direction !== undefined && !ctrlKey && !metaKey) zoom(direction);
  });
}

const WOBBLE = 5; // pixels that the pointer may move during a click

/** Calls `click` with the position of a click that was no drag. */
export function onClick(node, click) {
  let start = null;
  node.addEventListener("pointerdown", (event) => {
    start = event.button === 0 && !event.target.closest("button") ? positionIn(node, event) : null;
  });
  node.addEventListener("pointermove", (event) => {
    const [x, y] = start ? positionIn(node, event) : [];
    if (start && Math.hypot(x - start[0], y - start[1]) > WOBBLE) start = null;
  });
  node.addEventListener("click", () => start && click(start));
}
