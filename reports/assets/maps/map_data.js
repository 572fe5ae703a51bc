// Reads what `map_data.py` wrote, and turns a design into the links to draw.

const MOST_SPOKES = 500;

class Atlas {
  constructor(basemap, traffic) {
    Object.assign(this, traffic, { basemap, size: basemap.ids.length });
  }

  /** The flow that a node sends and receives. */
  volume(node) {
    return this.totals[node] + this.totals[this.size + node];
  }

  plan(number) {
    const { set } = this.designs[number];
    const legs = 2 * this.size * this.sets[set].hubs.length;
    const state = new Int32Array(legs + this.followed.flows.length);
    for (const { changes } of this.designs.slice(0, number + 1).filter((design) => design.set === set)) {
      for (let k = 0, at = 0; k < changes.length; k += 2) state[(at += changes[k])] = changes[k + 1];
    }
    return new Plan(this, this.designs[number], state.subarray(0, legs), state.subarray(legs));
  }
}

/** Flow summed on the steps between nodes, both ways together. A step belongs to its busiest hub. */
class Links {
  constructor(plan) {
    Object.assign(this, { plan, steps: new Map() });
  }

  add(node, hub, direction, flow) {
    const { atlas, hubs } = this.plan;
    const tree = atlas.roads?.[hubs[hub]][direction];
    for (let from = node, to; flow > 0 && from !== hubs[hub]; from = to) {
      to = tree ? tree[from] : hubs[hub];
      const key = Math.min(from, to) * atlas.size + Math.max(from, to);
      if (!this.steps.has(key)) this.steps.set(key, { from, to, flow: 0, most: 0, hub, main: false });
      const step = this.steps.get(key);
      step.flow += flow;
      step.main ||= hub === this.plan.mainHubs[node];
      if (flow > step.most) Object.assign(step, { most: flow, hub });
    }
  }

  list() {
    return [...this.steps.values()];
  }
}

/** One design. A `hub` is a position in `hubs`; nodes and sites are positions in the network. */
class Plan {
  constructor(atlas, design, legs, routes) {
    Object.assign(this, design, atlas.sets[design.set], { atlas, legs, routes });
    this.mainHubs = atlas.basemap.ids.map((_, node) => {
      const flows = this.hubs.map((_, hub) => this.collected(node, hub) + this.delivered(node, hub));
      return this.hubs.includes(node) ? this.hubs.indexOf(node) : flows.indexOf(Math.max(...flows));
    });
  }

  collected(node, hub) {
    return (this.legs[node * this.hubs.length + hub] / this.atlas.parts) * this.atlas.totals[node];
  }

  delivered(node, hub) {
    return this.collected(this.atlas.size + node, hub);
  }

  hubName(hub) {
    return this.atlas.basemap.names[this.hubs[hub]];
  }

  /** Trunks and spokes. Where spokes would bury the map, each node keeps its main one. */
  links() {
    const [trunks, spokes, p] = [new Links(this), new Links(this), this.hubs.length];
    this.transferred.forEach((flow, at) =>
      trunks.add(this.hubs[at % p], Math.floor(at / p), "outward", flow),
    );
    for (let node = 0; node < this.atlas.size; node++) {
      for (let hub = 0; hub < p; hub++) {
        spokes.add(node, hub, "inward", this.collected(node, hub));
        spokes.add(node, hub, "outward", this.delivered(node, hub));
      }
    }
    const all = spokes.list();
    const shown = all.length > MOST_SPOKES && !this.atlas.roads ? all.filter((step) => step.main) : all;
    return { trunks: trunks.list(), spokes: shown, thinned: shown.length < all.length };
  }

  /** The routes from a node to its largest destinations, largest first. */
  routesFrom(node) {
    const { starts, destinations, flows } = this.atlas.followed;
    const [found, [firsts, lasts]] = [[], this.stops];
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const others = this.splits.filter(([pair]) => pair === at);
      const rest = others.reduce((left, [, , share]) => left - share, 1);
      for (const [, route, share] of [[at, this.routes[at], rest], ...others]) {
        const hubs = { first: firsts[route], last: lasts[route] };
        found.push({ destination: destinations[at], flow: flows[at] * share, ...hubs });
      }
    }
    return found;
  }

  linksFrom(node) {
    const [trunks, spokes] = [new Links(this), new Links(this)];
    this.hubs.forEach((_, hub) => spokes.add(node, hub, "inward", this.collected(node, hub)));
    for (const { destination, first, last, flow } of this.routesFrom(node)) {
      trunks.add(this.hubs[last], first, "outward", flow);
      spokes.add(destination, last, "outward", flow);
    }
    return { trunks: trunks.list(), spokes: spokes.list().map((step) => ({ ...step, main: true })) };
  }
}

function widestFlow({ trunks, spokes }) {
  return Math.max(0, extent([...trunks, ...spokes].map((step) => step.flow))[1]);
}

/** The flow and the load that get the full size, so that these designs are drawn on one scale. */
function sizesFor(plans) {
  return {
    flow: Math.max(...plans.map((plan) => widestFlow(plan.links()))),
    load: Math.max(...plans.flatMap((plan) => plan.loads)),
  };
}
