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
