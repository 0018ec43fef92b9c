// Everything about the point: its map, a slider for each weight, and words for where it lies.

import { byId, element, setOptions, setText } from "../dom.js";
import { roundStep, roundTo, withWeight } from "./geometry.js";
import { showSimplex } from "./simplex.js";
import { WeightMap } from "./weight-map.js";
import { listed, number, percent } from "../wording.js";

const SLIDER_STEPS = 100;

export class WeightPanel {
  #selects = [...byId("axes").querySelectorAll("select")];
  #sliders = [];
  #state = null;
  #merged = false;
  #refusedAt = null; // the weights that stand in for a typed one

  /** `controls` has begin(), move(weights) and turn(axes). */
  constructor(controls) {
    this.controls = controls;
    this.map = new WeightMap(controls, ({ merged }) => {
      this.#merged = merged;
      this.#showPlace();
    });
    this.#selects.forEach(
      (select, index) => (select.onchange = () => this.#turn(index, Number(select.value))),
    );
  }

  open(scene) {
    this.scene = scene;
    this.map.reset();
    const {
      question: { attributes: names },
      region,
    } = scene;
    this.#sliders = names.map((name, attribute) => this.#slider(name, attribute));
    byId("sliders").replaceChildren(...this.#sliders.flatMap(({ label, range, box }) => [label, range, box]));
    const varying = [...names.keys()].filter((attribute) => !this.#sliders[attribute].range.disabled);
    for (const select of this.#selects)
      setOptions(
        select,
        varying.map((attribute) => names[attribute]),
        varying,
      );
    byId("axes").hidden = region.dimensions < 3;
  }

  /**
   * Shows {map, weights, origin, partitions, isTied}. The partitions are null while the map's slice is on its
   * way.
   */
  show(state) {
    const { question, complete, partition_count: provedCount, groups } = this.scene;
    const numbered = groups.length && groups.at(-1).number + 1;
    this.#state = { ...state, names: question.attributes, complete, provedCount, numbered };
    if (state.weights !== this.#refusedAt) setText(byId("refusal"), "");
    this.map.show(this.#state);
    showSimplex(this.#state);
    this.#sliders.forEach((slider, attribute) => slider.show(state.weights[attribute]));
    this.#selects.forEach((select, index) => (select.value = state.map.axes[index]));
    setText(byId("map-hint"), mapHint(this.#state));
    this.#showPlace();
  }

  /** This line has room for its longest words, so that they do not resize the map that they describe. */
  #showPlace() {
    const fine = this.#merged ? " Zoom in on grey slivers." : "";
    if (this.#state.partitions) setText(byId("place"), place(this.#state) + fine);
  }

  #turn(index, attribute) {
    const axes = this.#state.map.axes.slice(0, 2);
    this.controls.turn(axes.includes(attribute) ? axes.reverse() : axes.with(index, attribute));
  }

  #slider(name, attribute) {
    const { region } = this.scene;
    const [low, high] = [region.lowest, region.highest].map((extremes) => extremes[attribute][attribute]);
    const disabled = high - low < 1e-10;
    const step = disabled ? 0.001 : roundStep((high - low) / SLIDER_STEPS);
    const ends = [Math.floor(low / step + 1e-6), Math.ceil(high / step - 1e-6)];
    const [min, max] = disabled ? [0, 1] : ends.map((steps) => roundTo(steps * step, step));
    const onfocus = () => this.controls.begin();
    const set = ({ target: { valueAsNumber: wanted } }) => {
      const { map, weights } = this.#state;
      const moved = Number.isNaN(wanted) ? weights : withWeight(region, map, weights, attribute, wanted);
      this.controls.move(moved);
      return moved;
    };
    const id = `weight-${attribute}`;
    const shared = { min, max, disabled, onfocus };
    const range = element("input", {
      type: "range",
      id,
      step,
      ...shared,
      onpointerdown: onfocus,
      oninput: set,
    });
    const box = element("input", {
      type: "number",
      step: "any",
      ...shared,
      ariaLabel: `Exact weight of ${name}`,
    });
    let typing = false; // a reply from the service must not overwrite half a number
    box.oninput = () => (typing = true);
    box.onblur = () => (typing = false);
    box.onchange = (event) => {
      typing = false;
      const { valueAsNumber: wanted } = box;
      const given = (this.#refusedAt = set(event))[attribute];
      const span = `from ${number(low)} to ${number(high)}`;
      const reason = `Your ranges let ${name} go ${span}, so it is ${number(given)}.`;
      if (!(Math.abs(given - wanted) < 1e-9)) setText(byId("refusal"), reason);
    };
    const show = (weight) => {
      range.value = weight;
      if (!typing) box.value = roundTo(weight, 10 ** Math.floor(Math.log10(step) - 1));
    };
    return { label: element("label", { htmlFor: id, title: name }, name), range, box, show };
  }
}

function mapHint({ map, names, complete, numbered }) {
  if (!map.axes.length) return "They are fixed. Give two attributes a range to get a map.";
  const moving = names.filter((_, attribute) =>
    map.directions.slice(0, 2).some((row) => Math.abs(row[attribute]) > 1e-9),
  );
  const rest = moving.filter((name) => !map.axes.includes(names.indexOf(name)));
  const held = map.axes.slice(2).map((axis) => names[axis]);
  return [
    `Drag the point. Each patch has its own ${numbered ? "best group" : "answer"}.`,
    rest.length && `What is left of 1 goes to ${listed(rest)}.`,
    held.length && `This is a slice: move it with ${listed(held)} below.`,
    !complete &&
      `Hatched parts are not ${numbered ? "proved" : "settled"}` +
        (map.truncated ? ", or too fine to draw." : "."),
    complete && map.truncated && "Grey parts are too fine to draw.",
  ]
    .filter(Boolean)
    .join(" ");
}

function place({ map, partitions, complete, provedCount, numbered, isTied }) {
  if (!map.axes.length) return "";
  if (isTied)
    return `Scores tie here, so the ${numbered ? "group" : "community"} differs from that of the patch.`;
  if (partitions.length > 1)
    return `On a border, where scores tie.${numbered ? "" : " The community is exact for this point."}`;
  if (!partitions.length) {
    const why = complete || map.truncated ? "No patch is drawn here" : "This part is not settled";
    return numbered ? `${why}.` : `${why}, but the community is exact for this point.`;
  }
  const [{ number: index, share }] = partitions;
  if (index >= provedCount)
    return `Group ${number(index + 1)} was found here, but there may be a better one.`;
  const size = `${percent(share)} of your weights${complete ? "" : " so far"}`;
  if (numbered) return `Group ${number(index + 1)} is best for ${size}.`;
  return `Patch ${number(index + 1)} of ${number(provedCount)} covers ${size}.`;
}
