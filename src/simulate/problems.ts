import { formatCount } from "../core/format.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";

export type ProblemKind =
  | "refused"
  | "real-time-byte"
  | "skipped-circle"
  | "unmeant-circle"
  | "inverse-time-arc"
  | "not-simulated"
  | "travel"
  | "rapid-in-stock"
  | "spindle-off"
  | "flutes"
  | "too-deep"
  | "gouge"
  | "leftover";

/** Something that would go wrong at a line of a program. */
export interface Problem {
  readonly line: number;
  readonly kind: ProblemKind;
  readonly message: string;
  /** Where the tool is, in work coordinates. */
  readonly at: Vec3;
  /** It could ruin the part, the cutter or the run. Otherwise it is only worth knowing. */
  readonly dangerous: boolean;
  /** For a refused line: Grbl's error number. */
  readonly error?: number;
}

/** One fault can repeat on every line of a program, so only so many of a kind are listed. */
const MAX_LISTED_PER_KIND = 200;

export class ProblemList {
  private readonly listed: Problem[] = [];
  private readonly counts = new Map<string, { total: number; firstUnlisted?: Problem }>();

  add(problem: Problem): void {
    const key = `${problem.kind} ${problem.dangerous}`;
    const tally = this.counts.get(key) ?? { total: 0 };
    this.counts.set(key, tally);
    if (++tally.total <= MAX_LISTED_PER_KIND) this.listed.push(problem);
    else tally.firstUnlisted ??= problem;
  }

  /** In the order of the program. */
  get all(): Problem[] {
    const rest = [...this.counts.values()].flatMap(({ total, firstUnlisted }) => {
      const more = `${formatCount(total - MAX_LISTED_PER_KIND, "more problem")} of this kind, from here on`;
      return firstUnlisted ? [{ ...firstUnlisted, message: `${more}: ${firstUnlisted.message}` }] : [];
    });
    return [...this.listed, ...rest].sort((a, b) => a.line - b.line);
  }
}
