import { type Invalid, invalid } from '../values/value.js';

interface Visit<Node> {
  readonly order: number;
  lowest: number;
  readonly next: readonly Node[];
  taken: number;
  isOpen: boolean;
  isOnCycle: boolean;
  meetsInvalid: boolean;
}

/** Which nodes lie on a cycle: Tarjan's strongly connected components, without recursion, each node visited once. */
export class Cycles<Node> {
  private readonly visits = new Map<unknown, Visit<Node>>();

  constructor(
    private readonly keyOf: (node: Node) => unknown,
    private readonly step: (node: Node) => readonly Node[] | Invalid,
  ) {}

  /** Invalid if a step from any node that it leads to is. */
  includes(node: Node): boolean | Invalid {
    const visit = this.visits.get(this.keyOf(node)) ?? this.explore(node);
    return visit.meetsInvalid ? invalid : visit.isOnCycle;
  }

  private explore(start: Node): Visit<Node> {
    const path: Visit<Node>[] = [];
    const open: Visit<Node>[] = [];
    const enter = (node: Node) => {
      const next = this.step(node);
      const order = this.visits.size;
      const meetsInvalid = next === invalid;
      const visit = {
        order,
        lowest: order,
        next: meetsInvalid ? [] : next,
        taken: 0,
        isOpen: true,
        isOnCycle: false,
        meetsInvalid,
      };
      this.visits.set(this.keyOf(node), visit);
      path.push(visit);
      open.push(visit);
      return visit;
    };
    const first = enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.taken === visit.next.length) {
        path.pop();
        if (visit.lowest === visit.order) close(open.splice(open.lastIndexOf(visit)));
        continue;
      }
      const node = visit.next[visit.taken] as Node;
      const reached = this.visits.get(this.keyOf(node));
      if (!reached) {
        enter(node);
        continue;
      }
      visit.taken++;
      visit.meetsInvalid ||= reached.meetsInvalid;
      visit.isOnCycle ||= reached.isOpen;
      if (reached.isOpen) visit.lowest = Math.min(visit.lowest, reached.lowest);
    }
    return first;
  }
}

function close<Node>(component: Visit<Node>[]): void {
  const meetsInvalid = component.some((visit) => visit.meetsInvalid);
  for (const visit of component) {
    visit.isOpen = false;
    visit.meetsInvalid = meetsInvalid;
  }
}
