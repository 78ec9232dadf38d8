// Shows what `report` or the playground computed. Nothing here analyses; it only selects among the results.
// Text goes in as text. The only markup that is inserted is SVG that the report drew and escaped.

/**
 * @typedef {{name: string, line: number | null, variables: string[], predecessors: number[], collected: string, values: string[], dots: string[]}} Point
 * @typedef {{facts: string[], pointers: string[], heap: number | null, cells: string[], regions: string[]}} Value
 * @typedef {{point: number, value: number, sign: string}} Change
 * @typedef {{line: number, kind: string, text: string, verdict: string, proved: boolean}} Check
 * @typedef {{name: string, swatch: string, ending: string, values: Value[], iterates: Change[][], checks: Check[]}} Analysis
 * @typedef {{point: number, values: string[], objects: string, heap: number | null, places: ([number, number] | null)[]}} Step
 * @typedef {{title: string, size: [number, number], axes: string}} Plot
 * @typedef {{lines: string[], points: Point[], analyses: Analysis[], run: Step[], graph: string, heaps: string[], ending: string, remark: string, plots: Plot[]}} Report
 * @typedef {(point: string, variable: string, analysis: string) => void} Explain
 */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no #${id}`);
}

/** @param {string} id */
const pane = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @type {Report} */
let report;
/** @type {Explain | undefined} */
let explain;
const slider = () => find("slider", HTMLInputElement);
const axes = () => find("axes", HTMLSelectElement);
const compare = () => find("compare", HTMLInputElement);
const view = { domain: 0, running: false, step: 0, point: 0 };

const analysis = () => report.analyses[view.domain];
const lastStep = () => (view.running ? report.run : analysis().iterates).length - 1;
const changes = () => (view.running || view.step === 0 ? [] : analysis().iterates[view.step]);

/**
 * The value of each point after some iterates; the first iterate sets them all.
 * @param {Analysis} of
 * @param {number} step
 */
function valuesAt(of, step) {
  /** @type {Value[]} */
  const values = [];
  for (const iterate of of.iterates.slice(0, step + 1)) {
    for (const change of iterate) values[change.point] = of.values[change.value];
  }
  return values;
}

/** @param {string[]} facts Each is kept on one line if it can be. */
function listFacts(facts) {
  const last = facts.length - 1;
  return facts.flatMap((fact, index) => [make("span", "fact", index < last ? `${fact},` : fact), " "]);
}

function buildSource() {
  const rows = [...report.lines, ""].map((text, index) => {
    const number = index < report.lines.length ? String(index + 1) : "";
    return make("div", "row", make("span", "number", number), make("code", "", text));
  });
  report.points.forEach((point, index) => {
    const row = rows[(point.line ?? rows.length) - 1] ?? rows[rows.length - 1];
    const note = make("button", "", make("span", "name", point.name), make("span", "value"), make("span", "sign"));
    note.dataset.point = String(index);
    (row.querySelector(".notes") ?? row.appendChild(make("div", "notes"))).append(note);
  });
  const widest = Math.max(...report.points.map((point) => point.name.length));
  pane("source").style.setProperty("--name-width", `${Math.min(widest, 8)}ch`);
  pane("source").replaceChildren(...rows);
}

/**
 * @param {string} id
 * @param {string[]} names
 * @param {(index: number) => void} choose
 */
function buildSwitch(id, names, choose) {
  pane(id).replaceChildren();
  names.forEach((name, index) => {
    pane(id).appendChild(make("button", "", name)).addEventListener("click", () => choose(index));
  });
}

function showControls() {
  for (const [id, chosen] of Object.entries({ domains: view.domain, modes: Number(view.running) })) {
    [...pane(id).children].forEach((button, index) => {
      button.setAttribute("aria-pressed", String(index === chosen));
    });
  }
  const atEnd = view.step === lastStep();
  slider().max = String(lastStep());
  slider().value = String(view.step);
  pane("next").textContent = atEnd ? "↺" : "→";
  pane("next").setAttribute("aria-label", atEnd ? "Start again" : "Next step");
  const where = `${view.running ? "Step" : "Iterate"} ${view.step} of ${lastStep()}`;
  const ending = view.running ? report.ending : analysis().ending;
  pane("status").replaceChildren(make("strong", "", where), ` · ${atEnd ? ending : narration()}`);
}

function narration() {
  if (view.running) return `at point ${report.points[report.run[view.step].point].name}`;
  if (view.step === 0) return "⊥ everywhere";
  const names = changes().map(({ point, sign }) => `${report.points[point].name} ${sign.replace("*", "")}`.trim());
  return names.length > 0 ? `changed at ${names.slice(0, 12).join(", ")}${names.length > 12 ? ", …" : ""}` : "no point changed";
}

/**
 * The facts on pointers, if no pointer has different targets at two points, as in a flow-insensitive result.
 * @param {Value[]} values
 */
function pointersEverywhere(values) {
  const facts = [...new Set(values.flatMap((value) => value.pointers))];
  const pointers = new Set(facts.map((fact) => fact.split(" → ")[0]));
  return pointers.size === facts.length ? facts : [];
}

/**
 * The facts on pointers that did not hold on some way into the point. Every pointer starts as null.
 * @param {Value[]} values
 * @param {number} point
 */
function changedPointers(values, point) {
  const earlier = report.points[point].predecessors.map((from) => values[from]).filter((value) => value.facts[0] !== "⊥");
  return values[point].pointers.filter((fact) =>
    earlier.length > 0 ? earlier.some((value) => !value.pointers.includes(fact)) : !fact.endsWith("→ {null}"));
}

/** @param {Value[]} values */
function showPoints(values) {
  const everywhere = pointersEverywhere(values);
  const varies = everywhere.length === 0 && values.some((value) => value.pointers.length > 0);
  const remark = varies
    ? [make("span", "dim", "Beside a line stand only the pointers that changed on the way to it. The heap has them all.")]
    : ["At every point: ", make("span", "value", ...listFacts(everywhere))];
  pane("everywhere").replaceChildren(...remark);
  pane("everywhere").hidden = !varies && everywhere.length === 0;
  const signs = new Map(changes().map((change) => [change.point, change.sign]));
  for (const element of pane("report").querySelectorAll("[data-point]")) {
    const point = Number(element.getAttribute("data-point"));
    element.setAttribute("aria-current", String(point === view.point));
    element.classList.toggle("changed", signs.has(point));
    if (element instanceof HTMLButtonElement) {
      element.querySelector(".value")?.replaceChildren(...listFacts([...values[point].facts, ...(varies ? changedPointers(values, point) : [])]));
      element.querySelector(".sign")?.replaceChildren(signs.get(point) ?? "");
    }
  }
  ["source", "graph"].forEach(revealChosenPoint);
}

/** @param {string} id Scrolls this pane, and never the page. */
function revealChosenPoint(id) {
  const box = pane(id).getBoundingClientRect();
  const chosen = pane(id).querySelector('[aria-current="true"]')?.getBoundingClientRect();
  if (chosen && (chosen.top < box.top || chosen.bottom > box.bottom || chosen.left < box.left || chosen.right > box.right)) {
    pane(id).scrollBy(chosen.left - box.left - box.width / 2, chosen.top - box.top - box.height / 2);
  }
}

function showChecks() {
  const items = analysis().checks.map((check) => {
    const verdict = make("span", check.proved ? "proved" : "open", `${check.proved ? "✓" : "!"} ${check.verdict}`);
    return make("li", "", verdict, ` · ${check.kind}, line ${check.line} · `, make("code", "", check.text));
  });
  pane("checks").replaceChildren(...items);
  pane("checks").hidden = !view.running && view.step < lastStep();
}

/** The step of the run, if it is at the chosen point. */
function stepHere() {
  return view.running && report.run[view.step].point === view.point ? report.run[view.step] : undefined;
}

/**
 * @param {Point} point
 * @param {string} name
 */
function variableName(point, name) {
  if (!explain) return name;
  const button = make("button", "why", name);
  button.title = `Why has ${name} this value?`;
  button.addEventListener("click", () => explain?.(point.name, name, analysis().name));
  return button;
}

/** @param {Value} value */
function showHeaps(value) {
  const step = stepHere();
  const heaps = [{ title: analysis().name, number: value.heap }, { title: `step ${view.step}`, number: step?.heap ?? null }];
  const figures = heaps.flatMap(({ title, number }) => {
    if (number === null) return [];
    const figure = make("figure", "");
    figure.innerHTML = report.heaps[number];
    figure.append(make("figcaption", "dim", title));
    return [figure];
  });
  const reason = value.pointers.length > 0 ? "Not drawn; the state above lists it." : "No pointer here.";
  pane("heaps").replaceChildren(...(figures.length > 0 ? figures : [make("p", "dim", reason)]));
}

/** @param {Value} value */
function showState(value) {
  const point = report.points[view.point];
  const before = view.running ? undefined : valuesAt(analysis(), Math.max(view.step - 1, 0))[view.point];
  const sign = changes().find((change) => change.point === view.point)?.sign;
  const rows = point.variables.map((name, index) => {
    const first = (before?.cells ?? stepHere()?.values)?.[index] ?? "";
    const changed = sign !== undefined && first !== value.cells[index];
    const cell = make("td", changed ? "value changed" : "value", value.cells[index] + (changed ? ` ${sign}` : ""));
    return make("tr", "", make("th", "", variableName(point, name)), make("td", "", first), cell, make("td", "", point.values[index]));
  });
  const titles = view.running ? [`step ${view.step}`, "invariant"] : [`iterate ${view.step - 1}`, `iterate ${view.step}`];
  const header = ["", ...titles, "collected"].map((title) => make("th", "", title));
  pane("state").replaceChildren(make("thead", "", make("tr", "", ...header)), make("tbody", "", ...rows));
  pane("state").classList.toggle("first-iterate", !view.running && view.step === 0);
  pane("state-title").textContent = `State at ${point.name}${point.line ? `, line ${point.line}` : ""}`;
  pane("facts").replaceChildren(make("span", "value", ...listFacts(value.heap === null ? [...value.facts, ...value.pointers] : value.facts)));
  pane("collected").textContent = stepHere()?.objects || `${point.collected} collected here. ${report.remark}`;
}

/** @param {Value} value */
function showPlot(value) {
  const index = axes().selectedIndex;
  const plot = report.plots[index];
  const shown = compare().checked ? report.analyses : [analysis()];
  const regions = shown.map((one) => (one === analysis() ? value : valuesAt(one, Infinity)[view.point]).regions[index]);
  const place = stepHere()?.places[index];
  const ring = place ? `<circle class="here" cx="${place[0]}" cy="${place[1]}" r="9"/>` : "";
  const picture = find("plot", SVGSVGElement);
  picture.setAttribute("viewBox", `0 0 ${plot.size.join(" ")}`);
  picture.setAttribute("aria-label", `Plot of ${plot.title} at point ${report.points[view.point].name}`);
  picture.innerHTML = plot.axes + regions.join("") + report.points[view.point].dots[index] + ring;
  const entries = shown.map((one) => [one.swatch, one.name]);
  entries.push(['<circle class="dot" r="3.2"/>', "collected"]);
  if (place) entries.push(['<circle class="here" r="6"/>', "this step"]);
  pane("legend").replaceChildren(...entries.map(([swatch, name]) => {
    const entry = make("span", "");
    entry.innerHTML = `<svg viewBox="-15 -9 30 18" aria-hidden="true">${swatch}</svg> `;
    entry.append(name);
    return entry;
  }));
}

function show() {
  const values = valuesAt(analysis(), view.running ? Infinity : view.step);
  showControls();
  showPoints(values);
  showChecks();
  showState(values[view.point]);
  showHeaps(values[view.point]);
  if (report.plots.length > 0) showPlot(values[view.point]);
}

/** @param {number} step The selection follows the run, or whatever changed. */
function goTo(step) {
  view.step = Math.min(Math.max(step, 0), lastStep());
  const moved = view.running ? [report.run[view.step]] : changes();
  if (!moved.some(({ point }) => point === view.point)) view.point = moved[0]?.point ?? view.point;
  show();
}

const forward = () => goTo(view.step === lastStep() ? 0 : view.step + 1);

/** @param {number} point */
function choosePoint(point) {
  view.point = (point + report.points.length) % report.points.length;
  show();
}

/** @param {number} domain */
function chooseDomain(domain) {
  view.domain = domain % report.analyses.length;
  if (!view.running) view.step = lastStep();
  show();
}

/** @param {number} mode 0 for the fixpoint, 1 for the run. */
function chooseMode(mode) {
  view.running = mode === 1 && report.run.length > 0;
  goTo(view.running ? 0 : lastStep());
}

/** @type {Record<string, (() => void) | undefined>} */
const keys = {
  arrowleft: () => goTo(view.step - 1),
  arrowright: forward,
  home: () => goTo(0),
  end: () => goTo(lastStep()),
  j: () => choosePoint(view.point + 1),
  k: () => choosePoint(view.point - 1),
  d: () => chooseDomain(view.domain + 1),
  r: () => chooseMode(view.running ? 0 : 1),
};

/**
 * Listens to the controls. Call it once, when the panes are in the document.
 * @param {Explain} [why] Makes each variable a button that calls this.
 */
export function start(why) {
  explain = why;
  document.addEventListener("keydown", (event) => {
    const action = keys[event.key.toLowerCase()];
    const isTyping = event.target instanceof Element && event.target.matches("select, textarea, [contenteditable], [role=tab], input:not([type=range], [type=checkbox])");
    if (!action || !report || isTyping || event.altKey || event.ctrlKey || event.metaKey || !pane("report").offsetParent) return;
    event.preventDefault();
    action();
  });
  pane("report").addEventListener("click", ({ target }) => {
    if (!(target instanceof Element)) return;
    const chosen = target.closest("[data-point]") ?? target.closest(".row")?.querySelector("[data-point]");
    if (chosen) choosePoint(Number(chosen.getAttribute("data-point")));
  });
  pane("previous").addEventListener("click", () => goTo(view.step - 1));
  pane("next").addEventListener("click", forward);
  slider().addEventListener("input", () => goTo(slider().valueAsNumber));
  axes().addEventListener("change", show);
  compare().addEventListener("change", show);
}

/**
 * Shows a report, in place of any other.
 * @param {Report} data
 * @param {string} title
 */
export function open(data, title) {
  report = data;
  pane("title").textContent = title;
  buildSource();
  buildSwitch("domains", report.analyses.map((one) => one.name), chooseDomain);
  buildSwitch("modes", ["Fixpoint", "Run"], chooseMode);
  axes().replaceChildren(...report.plots.map((plot) => new Option(plot.title)));
  pane("plot-pane").hidden = report.plots.length === 0;
  pane("heap-pane").hidden = report.heaps.length === 0;
  pane("compare-label").hidden = report.analyses.length === 1;

  // A picture may shrink or grow to its pane, but only so far that its text stays easy to read.
  pane("graph").innerHTML = report.graph;
  const graph = pane("graph").querySelector("svg");
  const graphWidth = Number(graph?.getAttribute("width")) / 15;
  graph?.style.setProperty("width", `clamp(${0.65 * graphWidth}rem, 100%, ${0.95 * graphWidth}rem)`);

  view.running = false;
  view.point = Number(graph?.querySelector("[data-point]:has(.heavy)")?.getAttribute("data-point") ?? report.points.length - 1);
  chooseDomain(0);
}
