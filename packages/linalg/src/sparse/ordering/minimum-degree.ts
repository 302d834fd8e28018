import type { Graph } from './graph.js';

/**
 * An approximate minimum degree order (Amestoy, Davis and Duff, 1996). The nodes in `last` count toward
 * the degrees of the others, but come at the end, in the order given.
 */
export function minimumDegreeOrder(graph: Graph, last: readonly number[]): Int32Array {
  const order = new Int32Array(graph.size);
  const quotient = new QuotientGraph(graph, last);
  const count = graph.size - last.length;
  for (let done = 0; done < count;) {
    for (let node = quotient.eliminateNext(); node >= 0; node = quotient.follower[node]) order[done++] = node;
  }
  order.set(last, count);
  return order;
}

/** Doubly linked lists of nodes, one list for each degree. */
class DegreeLists {
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private lowest = 0;

  constructor(size: number) {
    this.head = new Int32Array(size + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  insert(node: number, degree: number): void {
    const first = this.head[degree];
    if (first >= 0) this.previous[first] = node;
    this.next[node] = first;
    this.previous[node] = -1;
    this.head[degree] = node;
    if (degree < this.lowest) this.lowest = degree;
  }

  remove(node: number, degree: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.head[degree] = after;
  }

  takeLowest(): number {
    while (this.head[this.lowest] < 0) this.lowest++;
    const node = this.head[this.lowest];
    this.remove(node, this.lowest);
    return node;
  }
}

/**
 * The graph during elimination. An eliminated node becomes an element: a clique, stored as the list of its
 * variables. A variable lists its elements and then the variables that it touches outside any element.
 */
class QuotientGraph {
  /** Chains the nodes that are eliminated together. */
  readonly follower: Int32Array;
  private readonly lastFollower: Int32Array;
  private pool: Int32Array;
  private poolEnd: number;
  private readonly start: Int32Array;
  /** The length of a list; 0 for an element that another has absorbed. */
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** How many nodes a variable stands for; 0 once it is merged or eliminated. */
  private readonly weight: Int32Array;
  /** For an element, the weight of its variables. */
  private readonly degree: Int32Array;
  /** For an element, the weight of its variables outside the newest element. */
  private readonly outside: Int32Array;
  private readonly mark: Int32Array;
  private readonly held: Uint8Array;
  private readonly hash: Int32Array;
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly lists: DegreeLists;
  private stamp = 0;
  private remaining: number;

  constructor({ size, starts, neighbours }: Graph, last: readonly number[]) {
    const filled = (value: number): Int32Array => new Int32Array(size).fill(value);
    this.follower = filled(-1);
    this.lastFollower = filled(0).map((_, i) => i);
    this.pool = neighbours.slice();
    this.poolEnd = neighbours.length;
    this.start = starts.slice(0, size);
    this.length = this.start.map((first, i) => starts[i + 1] - first);
    this.elementCount = filled(0);
    this.weight = filled(1);
    this.degree = this.length.slice();
    this.outside = filled(0);
    this.mark = filled(0);
    this.held = new Uint8Array(size);
    this.hash = filled(0);
    this.hashHead = filled(-1);
    this.hashNext = filled(0);
    this.lists = new DegreeLists(size);
    this.remaining = size;
    for (const node of last) this.held[node] = 1;
    for (let i = 0; i < size; i++) if (!this.held[i]) this.lists.insert(i, this.degree[i]);
  }

  /** Eliminates a variable of least degree and returns it. */
  eliminateNext(): number {
    const pivot = this.lists.takeLowest();
    this.formElement(pivot);
    const { pool, weight, degree, held } = this;
    const first = this.start[pivot];
    const end = this.poolEnd;
    this.measureOverlaps(first, end);
    for (let p = first; p < end; p++) this.updateVariable(pool[p], pivot);
    for (let p = first; p < end; p++) if (weight[pool[p]] > 0 && !held[pool[p]]) this.mergeTwins(pool[p]);

    let total = 0;
    for (let p = first; p < end; p++) total += weight[pool[p]];
    this.remaining -= weight[pivot];
    weight[pivot] = 0;
    this.poolEnd = first;
    for (let p = first; p < end; p++) {
      const i = pool[p];
      if (weight[i] === 0) continue;
      pool[this.poolEnd++] = i;
      degree[i] = Math.min(degree[i] + total, this.remaining) - weight[i];
      if (!held[i]) this.lists.insert(i, degree[i]);
    }
    this.length[pivot] = this.poolEnd - first;
    degree[pivot] = total;
    return pivot;
  }

  /** Appends and marks the variables that the pivot reaches, and absorbs its elements. */
  private formElement(pivot: number): void {
    if (this.poolEnd + this.remaining > this.pool.length) {
      const larger = new Int32Array(Math.ceil(1.5 * (this.poolEnd + this.remaining)));
      larger.set(this.pool);
      this.pool = larger;
    }
    const { pool, start, length } = this;
    const first = this.poolEnd;
    const variables = start[pivot] + this.elementCount[pivot];
    this.mark[pivot] = ++this.stamp;
    for (let p = start[pivot]; p < variables; p++) {
      const element = pool[p];
      this.collect(start[element], start[element] + length[element]);
      length[element] = 0;
    }
    this.collect(variables, start[pivot] + length[pivot]);
    start[pivot] = first;
  }

  private collect(from: number, end: number): void {
    const { pool, mark, weight, stamp } = this;
    for (let p = from; p < end; p++) {
      const i = pool[p];
      if (weight[i] === 0 || mark[i] === stamp) continue;
      mark[i] = stamp;
      pool[this.poolEnd++] = i;
      if (!this.held[i]) this.lists.remove(i, this.degree[i]);
    }
  }

  private measureOverlaps(first: number, end: number): void {
    const { pool, start, mark, outside, stamp } = this;
    for (let p = first; p < end; p++) {
      const i = pool[p];
      for (let q = start[i], stop = q + this.elementCount[i]; q < stop; q++) {
        const element = pool[q];
        outside[element] =
          (mark[element] === stamp ? outside[element] : this.degree[element]) - this.weight[i];
        mark[element] = stamp;
      }
    }
  }

  /** Prunes the list of a variable of the new element, and bounds its degree outside that element. */
  private updateVariable(i: number, pivot: number): void {
    const { pool, length, weight, outside, mark, stamp } = this;
    const first = this.start[i];
    let to = first;
    let degree = 0;
    let hash = 0;
    let p = first;
    for (const end = first + this.elementCount[i]; p < end; p++) {
      const element = pool[p];
      if (outside[element] === 0) length[element] = 0;
      if (length[element] === 0) continue;
      degree += outside[element];
      hash += pool[to++] = element;
    }
    const variables = to;
    for (const end = first + length[i]; p < end; p++) {
      const j = pool[p];
      if (weight[j] === 0 || mark[j] === stamp) continue;
      degree += weight[j];
      hash += pool[to++] = j;
    }
    if (degree === 0 && !this.held[i]) return this.merge(i, pivot);
    // The pivot or one of its elements has left the list, so there is room for the new element.
    pool[to] = pool[variables];
    pool[variables] = pivot;
    this.elementCount[i] = variables - first + 1;
    length[i] = to - first + 1;
    this.degree[i] = Math.min(this.degree[i], degree);
    if (this.held[i]) return;
    this.hash[i] = hash %= this.hash.length;
    this.hashNext[i] = this.hashHead[hash];
    this.hashHead[hash] = i;
  }

  /** Merges variables with equal lists among those that share the hash of the given one. */
  private mergeTwins(variable: number): void {
    const { pool, start, length, weight, mark, hashNext } = this;
    const bucket = this.hash[variable];
    for (let i = this.hashHead[bucket]; i >= 0 && hashNext[i] >= 0; i = hashNext[i]) {
      if (weight[i] === 0) continue;
      const stamp = ++this.stamp;
      for (let p = 0; p < length[i]; p++) mark[pool[start[i] + p]] = stamp;
      for (let j = hashNext[i]; j >= 0; j = hashNext[j]) {
        if (weight[j] === 0 || length[j] !== length[i]) continue;
        let matched = 0;
        while (matched < length[j] && mark[pool[start[j] + matched]] === stamp) matched++;
        if (matched === length[j]) this.merge(j, i);
      }
    }
    this.hashHead[bucket] = -1;
  }

  private merge(variable: number, into: number): void {
    this.weight[into] += this.weight[variable];
    this.weight[variable] = 0;
    this.follower[this.lastFollower[into]] = variable;
    this.lastFollower[into] = this.lastFollower[variable];
  }
}
