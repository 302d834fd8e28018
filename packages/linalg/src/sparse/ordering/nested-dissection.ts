import { indices } from '../../matrix/construct.js';
import type { Graph } from './graph.js';

/** Regions up to this size are left to minimum degree. */
const LEAF_SIZE = 200;

/** A level of a function that changes by at most 1 along an edge, which therefore separates. */
interface Cut {
  readonly levels: Int32Array;
  readonly level: number;
  readonly cost: number;
}

/**
 * The separators of a nested dissection by level sets (George and Liu, 1978), in elimination order:
 * each comes after those of the regions that it separates.
 */
export function dissectionSeparators(graph: Graph): number[] {
  const separators: number[] = [];
  const searcher = new RegionSearch(graph);
  const pending = searcher.components(indices(graph.size));
  for (let region = pending.pop(); region; region = pending.pop()) {
    const cut = searcher.bestCut(region);
    if (!cut) continue;
    for (const node of searcher.removeSeparator(region, cut)) separators.push(node);
    for (const component of searcher.components(region)) pending.push(component);
  }
  return separators.reverse();
}

/** Breadth-first searches that stop at the separators found so far. */
class RegionSearch {
  private readonly graph: Graph;
  /** The last search to visit each node. Separators count as visited by every search. */
  private readonly visit: Int32Array;
  private readonly queue: Int32Array;
  private readonly fromOneEnd: Int32Array;
  private readonly fromOtherEnd: Int32Array;
  private readonly between: Int32Array;
  private stamp = 0;

  constructor(graph: Graph) {
    this.graph = graph;
    this.visit = new Int32Array(graph.size);
    this.queue = new Int32Array(graph.size);
    this.fromOneEnd = new Int32Array(graph.size);
    this.fromOtherEnd = new Int32Array(graph.size);
    this.between = new Int32Array(graph.size);
  }

  /** The connected parts that are worth cutting. Each ends in a node far from its first one. */
  components(nodes: Int32Array): Int32Array[] {
    const parts: Int32Array[] = [];
    const stamp = ++this.stamp;
    for (let i = 0; i < nodes.length; i++) {
      if (this.visit[nodes[i]] >= stamp) continue;
      const count = this.search(nodes[i], this.between);
      if (count > LEAF_SIZE) parts.push(this.queue.slice(0, count));
    }
    return parts;
  }

  /** The cheapest level set of the distance from either end of a region, or of their difference. */
  bestCut(region: Int32Array): Cut | undefined {
    const { fromOneEnd, fromOtherEnd, between, queue } = this;
    const last = region.length - 1;
    this.stamp++;
    this.search(region[last], fromOneEnd);
    const span = fromOneEnd[queue[last]];
    this.stamp++;
    this.search(queue[last], fromOtherEnd);
    this.bisect(region, span);
    const depth = fromOtherEnd[queue[last]];
    const best = [fromOneEnd, fromOtherEnd, between]
      .map((levels) => cheapestLevel(region, levels, depth))
      .reduce((a, b) => (b.cost < a.cost ? b : a));
    return Number.isFinite(best.cost) ? best : undefined;
  }

  /** Takes out the nodes of the cut that touch the next level; the others separate nothing. */
  removeSeparator(region: Int32Array, { levels, level }: Cut): Int32Array {
    const { starts, neighbours } = this.graph;
    const separator = region.filter((node) => {
      if (levels[node] !== level) return false;
      for (let p = starts[node]; p < starts[node + 1]; p++) {
        if (this.visit[neighbours[p]] === this.stamp && levels[neighbours[p]] > level) return true;
      }
      return false;
    });
    for (const node of separator) this.visit[node] = 2 ** 31 - 1;
    return separator;
  }

  /** Halves the difference of the two distances, which bends less than either of them. */
  private bisect(region: Int32Array, span: number): void {
    const { fromOneEnd, fromOtherEnd, between } = this;
    for (let i = 0; i < region.length; i++)
      between[region[i]] = (fromOneEnd[region[i]] - fromOtherEnd[region[i]] + span) >> 1;
  }

  /** Fills the queue and the distances from a root. Returns the number of nodes reached. */
  private search(root: number, distance: Int32Array): number {
    const { queue, visit, stamp } = this;
    const { starts, neighbours } = this.graph;
    let count = 1;
    queue[0] = root;
    visit[root] = stamp;
    distance[root] = 0;
    for (let head = 0; head < count; head++) {
      const node = queue[head];
      for (let p = starts[node]; p < starts[node + 1]; p++) {
        const next = neighbours[p];
        if (visit[next] >= stamp) continue;
        visit[next] = stamp;
        distance[next] = distance[node] + 1;
        queue[count++] = next;
      }
    }
    return count;
  }
}

/** The level that is smallest for the product of the two sides. Neither side may be under a tenth. */
function cheapestLevel(region: Int32Array, levels: Int32Array, depth: number): Cut {
  const sizes = levelSizes(region, levels, depth);
  let best: Cut = { levels, level: 0, cost: Infinity };
  for (let level = 0, below = 0; level <= depth; below += sizes[level++]) {
    const above = region.length - below - sizes[level];
    const cost = sizes[level] / (below * above);
    if (cost < best.cost && Math.min(below, above) >= region.length / 10) best = { levels, level, cost };
  }
  return best;
}

function levelSizes(region: Int32Array, levels: Int32Array, depth: number): Int32Array {
  const sizes = new Int32Array(depth + 1);
  for (let i = 0; i < region.length; i++) sizes[levels[region[i]]]++;
  return sizes;
}
