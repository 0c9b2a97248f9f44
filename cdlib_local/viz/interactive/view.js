// Draws the data of scene.py on a canvas. Text from the data only ever becomes a text node.

const MOST_EDGES = 40000, MOST_NAMES = 24, MOST_ROWS = 200, MUTED = "#dcdcdc";
const FACTS = {
  hubs: "Most central", bridges: "Bridges", neighbours: "Links to", enriched: "Typical",
  density: "Density", conductance: "Conductance",
};

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

function button(text, action, label = text) {
  const element = Object.assign(make("button", "", text), { onclick: action, type: "button" });
  element.setAttribute("aria-label", label);
  return element;
}

const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const fact = (key, value) => make("div", "", make("span", "cdl-key", `${key}: `), value);
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

class View {
  // `picked` holds the positions of the chosen community, part and node, and whether it is opened.
  constructor(host, scene, picked, report) {
    Object.assign(this, { scene, report, picked: { ...picked }, timer: 0 });
    this.search = Object.assign(make("input", ""), { type: "search", placeholder: "Find a node" });
    this.search.setAttribute("aria-label", "Find a node");
    this.back = button("← Whole network", () => this.pick({ community: this.picked.community }));
    this.status = make("span", "cdl-status");
    this.canvas = make("canvas", "");
    this.still = make("canvas", "");  // the last full drawing, which stands in while the camera moves
    this.tip = Object.assign(make("div", "cdl-tip"), { hidden: true, role: "tooltip" });
    this.stage = make("div", "cdl-stage", this.canvas, this.tip);
    this.side = make("div", "cdl-side");
    const bar = make(
      "div", "cdl-bar", this.search, this.back, this.status,
      button("+", () => this.zoom(1.6), "Zoom in"), button("−", () => this.zoom(1 / 1.6), "Zoom out"),
      button("Fit", () => { this.fit(); this.draw(); }),
    );
    const root = make("div", "cdl-view tex2jax_ignore mathjax_ignore", bar, this.stage, this.side);
    root.setAttribute("data-lm-suppress-shortcuts", "true");  // or JupyterLab takes typed letters
    host.append(root);
    this.enter();
    this.describe();
    this.listen();
    this.observer = new ResizeObserver(() => this.resize());
    this.observer.observe(this.stage);
  }

  get chosen() {
    return (this.picked.opened ? this.picked.part : this.picked.community) ?? null;
  }

  // Work out the nodes, groups and edges of the whole network, or of the opened community.
  enter() {
    const { scene, picked } = this;
    const level = (this.level = picked.opened ? scene.opened : scene.whole);
    const belongs = (i) => !picked.opened || scene.whole.group[i] === picked.community;
    const isShown = (i) => belongs(i) && level.x[i] !== null && level.y[i] !== null;
    const members = [...scene.names.keys()].filter(belongs);
    this.nodes = members.filter(isShown).sort((a, b) => level.strength[b] - level.strength[a]);
    this.edges = [...scene.sources.keys()].filter(
      (edge) => isShown(scene.sources[edge]) && isShown(scene.targets[edge]),
    );
    this.sizes = new Map();
    for (const i of members) this.sizes.set(level.group[i], (this.sizes.get(level.group[i]) ?? 0) + 1);
    const roots = this.nodes.reduce((sum, i) => sum + Math.sqrt(level.strength[i]), 0);
    this.usualRoot = roots / this.nodes.length || 1;
    this.back.hidden = !picked.opened;
    const where = picked.opened ? `Community ${scene.whole.titles[picked.community]}: ` : "";
    this.status.textContent = where + count(members.length, "node");
  }

  pick(picked) {
    const moves = !!picked.opened !== !!this.picked.opened ||
      (picked.opened && picked.community !== this.picked.community);
    this.picked = picked;
    this.search.value = "";
    if (moves) {
      this.enter();
      this.fit();
    }
    this.describe();
    this.draw();
    this.report(picked);
  }

  pickGroup(group, node = null) {
    const { opened, community } = this.picked;
    this.pick(opened ? { opened, community, part: group, node } : { community: group, node });
  }

  open() {
    this.pick({ opened: true, community: this.picked.community, node: this.picked.node ?? null });
  }

  find(node) {
    const { whole } = this.scene;
    if (this.picked.opened && whole.group[node] !== this.picked.community) this.pick({});
    if (this.level.x[node] !== null && this.level.y[node] !== null) {
      const closer = Math.max(1, Math.sqrt(this.nodes.length) / 12);
      this.camera = { x: this.level.x[node], y: this.level.y[node], scale: this.fitted * closer };
    }
    this.pickGroup(this.level.group[node], node);
  }

  row(colour, text, note, action) {
    const dot = make("span", "cdl-dot");
    dot.style.background = colour;
    const row = make("button", "cdl-row", dot, make("span", "cdl-grow", text), make("span", "cdl-key", note));
    return Object.assign(row, { onclick: action, title: text, type: "button" });
  }

  about(node) {
    const { scene, level } = this;
    const name = scene.names[node], lines = [make("div", "cdl-title", name)];
    if (scene.ids[node] !== name) lines.push(fact("id", scene.ids[node]));
    lines.push(fact("community", scene.whole.titles[scene.whole.group[node]]));
    if (this.picked.opened && this.sizes.size > 1) lines.push(fact("part", level.titles[level.group[node]]));
    lines.push(fact(scene.weighted ? "strength" : "degree", String(scene.whole.strength[node])));
    for (const [key, values] of scene.columns) {
      if (values[node] && values[node] !== name) lines.push(fact(key, values[node]));
    }
    return lines;
  }

  facts(level, group, kind, size) {
    const lines = [make("div", "cdl-title", `${kind} ${level.titles[group]}: ${count(size, "node")}`)];
    for (const [key, words] of Object.entries(FACTS)) {
      if (level.facts[key][group]) lines.push(fact(words, level.facts[key][group]));
    }
    return lines;
  }

  // Fill the side panel: what is chosen, or else the list to choose from.
  describe() {
    const { level, picked, sizes } = this;
    const lines = [];
    if (this.chosen !== null && !(picked.opened && sizes.size === 1)) {
      lines.push(...this.facts(level, this.chosen, picked.opened ? "Part" : "Community", sizes.get(this.chosen)));
      if (!picked.opened) lines.push(button("Open", () => this.open()));
      lines.push(button("Show all", () => this.pickGroup(null)));
    } else {
      if (picked.opened) {
        const size = [...sizes.values()].reduce((a, b) => a + b);
        lines.push(...this.facts(this.scene.whole, picked.community, "Community", size), make("hr", ""));
      }
      const hasParts = !picked.opened || sizes.size > 1;
      const heading = picked.opened ? "Its parts" : "Communities";
      lines.push(hasParts ? make("div", "cdl-title", heading) : make("div", "cdl-key", "No parts were found in it."));
      const largest = hasParts ? [...sizes].sort((a, b) => b[1] - a[1]) : [];
      for (const [group, size] of largest.slice(0, MOST_ROWS)) {
        const text = `${level.titles[group]}: ${level.called[group]}`;
        lines.push(this.row(level.colours[group], text, size.toLocaleString("en"), () => this.pickGroup(group)));
      }
      if (largest.length > MOST_ROWS) lines.push(make("div", "cdl-key", `and ${largest.length - MOST_ROWS} more`));
    }
    if (picked.node != null) lines.push(make("hr", ""), ...this.about(picked.node));
    this.side.replaceChildren(...lines);
    this.side.scrollTop = 0;
  }

  matches() {
    const { names, ids, whole } = this.scene, wanted = folded(this.search.value.trim());
    this.keys ??= names.map(folded);
    const isExact = (i) => this.keys[i] === wanted || folded(ids[i]) === wanted;
    const found = [...names.keys()].filter((i) => this.keys[i].includes(wanted) || isExact(i));
    const exact = new Set(found.filter(isExact));
    return found.sort((a, b) => exact.has(b) - exact.has(a) || whole.strength[b] - whole.strength[a]);
  }

  suggest() {
    if (!this.search.value.trim()) return this.describe();
    const { whole, names } = this.scene, found = this.matches();
    const rows = found.slice(0, MOST_ROWS).map(
      (i) => this.row(whole.colours[whole.group[i]], names[i], whole.titles[whole.group[i]], () => this.find(i)),
    );
    this.side.replaceChildren(make("div", "cdl-title", `${count(found.length, "node")} found`), ...rows);
  }

  listen() {
    const { canvas, search } = this;
    let drag = null;
    search.oninput = () => this.suggest();
    search.onkeydown = (event) => {
      const [best] = event.key === "Enter" && search.value.trim() ? this.matches() : [];
      if (best !== undefined) this.find(best);
    };
    canvas.onpointerdown = (event) => {
      drag = { x: event.offsetX, y: event.offsetY, camera: { ...this.camera }, moved: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = ({ offsetX: x, offsetY: y }) => {
      if (!drag) return this.hover(x, y);
      drag.moved ||= Math.hypot(x - drag.x, y - drag.y) > 4;
      if (!drag.moved) return;
      const { scale } = drag.camera;
      this.glide({ x: drag.camera.x - (x - drag.x) / scale, y: drag.camera.y + (y - drag.y) / scale, scale });
    };
    canvas.onpointerup = (event) => {
      if (drag && !drag.moved) {
        const node = this.nearest(event.offsetX, event.offsetY);
        this.pickGroup(node === null ? null : this.level.group[node], node);
      }
      drag = null;
    };
    canvas.ondblclick = () => !this.picked.opened && this.chosen !== null && this.open();
    canvas.onpointerleave = () => (this.tip.hidden = true);
    const onWheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
  }

  hover(x, y) {
    const node = this.nearest(x, y), { tip } = this;
    tip.hidden = node === null;
    if (node === null) return;
    tip.replaceChildren(...this.about(node));
    tip.style.left = "0";
    const place = (at, size, room) => `${Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14)}px`;
    tip.style.top = place(y, tip.offsetHeight, this.height);
    tip.style.left = place(x, tip.offsetWidth, this.width);
  }

  screenX(i) { return this.width / 2 + (this.level.x[i] - this.camera.x) * this.camera.scale; }
  screenY(i) { return this.height / 2 - (this.level.y[i] - this.camera.y) * this.camera.scale; }

  radius(i) {
    const room = Math.sqrt((this.width * this.height) / this.nodes.length);
    const usual = Math.min(6, Math.max(1, Math.min(4, 0.12 * room) * Math.sqrt(this.camera.scale / this.fitted)));
    return usual * Math.min(2.6, Math.max(0.7, Math.sqrt(this.level.strength[i]) / this.usualRoot));
  }

  nearest(x, y) {
    let best = null, least = Infinity;
    for (const i of this.nodes) {
      const distance = Math.hypot(this.screenX(i) - x, this.screenY(i) - y);
      if (distance < least && distance < 24 && distance < this.radius(i) + 6) [best, least] = [i, distance];
    }
    return best;
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.stage;
    if (!width || !height || (width === this.width && height === this.height)) return;
    Object.assign(this, { width, height });
    const { camera, fitted } = this;
    for (const canvas of [this.canvas, this.still]) {
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    }
    this.fit();
    if (camera) this.camera = { ...camera, scale: (camera.scale * this.fitted) / fitted };
    this.draw();
  }

  fit() {
    const span = (values) => this.nodes.reduce(
      ([low, high], i) => [Math.min(low, values[i]), Math.max(high, values[i])], [Infinity, -Infinity],
    );
    const [[left, right], [bottom, top]] = this.nodes.length ? [span(this.level.x), span(this.level.y)] : [[0, 0], [0, 0]];
    this.fitted = Math.min((this.width - 70) / (right - left || 1), (this.height - 50) / (top - bottom || 1));
    this.camera = { x: (left + right) / 2, y: (bottom + top) / 2, scale: this.fitted };
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const { camera } = this;
    const scale = Math.min(Math.max(camera.scale * factor, this.fitted / 2), this.fitted * 2000);
    const shift = 1 / camera.scale - 1 / scale;
    this.glide({ x: camera.x + (x - this.width / 2) * shift, y: camera.y - (y - this.height / 2) * shift, scale });
  }

  // Move the camera at once over the last drawing, and draw anew when it rests.
  glide(camera) {
    this.camera = camera;
    this.tip.hidden = true;
    clearTimeout(this.timer);
    if (this.edges.length < 3000) return this.draw();
    const { drawn, width, height } = this, grown = camera.scale / drawn.scale;
    const left = (width * (1 - grown)) / 2 + (drawn.x - camera.x) * camera.scale;
    const top = (height * (1 - grown)) / 2 - (drawn.y - camera.y) * camera.scale;
    this.blank(this.canvas).drawImage(this.still, left, top, width * grown, height * grown);
    this.timer = setTimeout(() => this.draw(), 150);
  }

  blank(canvas) {
    const pen = canvas.getContext("2d");
    pen.setTransform(canvas.width / this.width, 0, 0, canvas.height / this.height, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    return pen;
  }

  draw() {
    if (!this.width) return;
    const { level, chosen, width, height } = this, pen = this.blank(this.still);
    const inFocus = (i) => chosen === null || level.group[i] === chosen;
    const inSight = (i) => Math.abs(this.screenX(i) - width / 2) < width / 2 && Math.abs(this.screenY(i) - height / 2) < height / 2;
    const seen = this.nodes.filter(inSight), front = seen.filter(inFocus);
    this.drawEdges(pen, new Set(seen), inFocus);
    for (const i of [...front, ...seen.filter((i) => !inFocus(i))].reverse()) {
      const radius = this.radius(i);
      pen.beginPath();
      pen.arc(this.screenX(i), this.screenY(i), radius, 0, 2 * Math.PI);
      pen.fillStyle = inFocus(i) ? level.colours[level.group[i]] : MUTED;
      pen.fill();
      Object.assign(pen, { strokeStyle: "#fff", lineWidth: 0.7 });
      if (radius > 2.5) pen.stroke();
    }
    const node = this.picked.node ?? null;
    if (node !== null && seen.includes(node)) {
      front.unshift(node);
      pen.beginPath();
      pen.arc(this.screenX(node), this.screenY(node), this.radius(node) + 2, 0, 2 * Math.PI);
      Object.assign(pen, { strokeStyle: "#000", lineWidth: 1.5 }).stroke();
    }
    this.drawNames(pen, new Set(front));
    this.blank(this.canvas).drawImage(this.still, 0, 0, width, height);
    this.drawn = { ...this.camera };
    this.canvas.dataset.zoom = (this.camera.scale / this.fitted).toFixed(2);
  }

  // The edges come in random order, so the first ones in sight are a fair sample.
  drawEdges(pen, seen, inFocus) {
    const { sources, targets } = this.scene, { group, colours } = this.level, node = this.picked.node;
    const shown = this.edges.filter((edge) => seen.has(sources[edge]) || seen.has(targets[edge]));
    const own = shown.filter((edge) => sources[edge] === node || targets[edge] === node);
    const faint = Math.min(0.5, Math.max(0.07, 14 / Math.sqrt(shown.length)));
    const line = (edge, ink, alpha) => {
      Object.assign(pen, { strokeStyle: ink, globalAlpha: alpha, lineWidth: 0.7 }).beginPath();
      pen.moveTo(this.screenX(sources[edge]), this.screenY(sources[edge]));
      pen.lineTo(this.screenX(targets[edge]), this.screenY(targets[edge]));
      pen.stroke();
    };
    for (const edge of shown.slice(0, MOST_EDGES)) {
      const from = sources[edge], to = targets[edge];
      if (group[from] === group[to] && inFocus(from)) line(edge, colours[group[from]], 1.5 * faint);
      else line(edge, "#888", inFocus(from) || inFocus(to) ? faint : faint / 3);
    }
    for (const edge of own) line(edge, "#222", 0.55);
    pen.globalAlpha = 1;
  }

  // The strongest nodes are named first, each only if its name is clear of the others.
  drawNames(pen, nodes) {
    const boxes = [], most = nodes.size <= 100 ? 100 : MOST_NAMES;
    Object.assign(pen, { font: "11px system-ui, sans-serif", lineJoin: "round", lineWidth: 3 });
    Object.assign(pen, { strokeStyle: "#fffd", fillStyle: "#222" });
    for (const i of [...nodes].slice(0, 20 * most)) {
      const name = this.scene.names[i], text = name.length > 30 ? `${name.slice(0, 29)}…` : name;
      // Above a large node, a name would seem to belong to the next one.
      const radius = this.radius(i), rise = radius > 7 ? -4 : radius + 3;
      const width = pen.measureText(text).width, y = Math.max(11, this.screenY(i) - rise);
      const x = Math.max(2, Math.min(this.screenX(i) - width / 2, this.width - width - 2));
      const gap = most > MOST_NAMES ? 12 : 20;
      if (boxes.some((box) => Math.abs(box.y - y) < gap && x < box.x + box.width + 6 && box.x < x + width + 6)) continue;
      pen.strokeText(text, x, y);
      pen.fillText(text, x, y);
      if (boxes.push({ x, y, width }) >= most) break;
    }
  }
}

export default {
  render({ model, el }) {
    const host = el.appendChild(make("div", ""));  // ipywidgets resets the style of `el` itself
    host.style.height = `${model.get("_height")}px`;
    let view = null;
    const show = () => {
      view?.observer.disconnect();
      host.replaceChildren();
      if (!model.get("_data").names) return;
      view = new View(host, model.get("_data"), model.get("_picked"), (picked) => {
        model.set("_picked", picked);
        model.save_changes();
      });
    };
    model.on("change:_data", show);
    show();
    return () => view?.observer.disconnect();
  },
};
