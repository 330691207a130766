/** Several operations may go round one outline, as when one tool roughs and another finishes. The part must stay held. */
import type { Contour } from "../geometry/curve.js";
import type { Warning } from "../warning.js";
import type { Setting, Toolpath } from "./setting.js";

export interface Done {
  readonly number: number;
  readonly setting: Setting;
  readonly outlines: readonly Contour[];
  readonly toolpath: Toolpath;
}

/** The setting of an operation that comes after `done`, with the tabs that those have left on its outlines. */
export function followingUp(
  done: readonly Done[],
  { number, setting, outlines }: Omit<Done, "toolpath">,
): [Setting, Warning[]] {
  const { operation } = setting;
  const own = new Set(outlines);
  const warnings: Warning[] = [];
  let following = setting;
  for (const earlier of done) {
    const { op, depth, tabWidth } = earlier.setting.operation;
    const shared = earlier.outlines.filter((outline) => own.has(outline));
    if (op !== operation.op || shared.length === 0) continue;
    const warn = (message: string): unknown => warnings.push({ message, at: shared[0].curves[0].start });
    const places = earlier.toolpath.tabPlaces ?? [];
    if (places.length === 0) {
      if (op === "outside" && (earlier.setting.isThrough ?? depth >= operation.depth))
        warn(
          `operation ${earlier.number} may free a part before operation ${number} has cut it; give it tabs, or less depth`,
        );
    } else if (shared.length < Math.max(own.size, earlier.outlines.length)) {
      warn(
        `operation ${number} may cut through the tabs of operation ${earlier.number}; select the same outlines in both`,
      );
    } else {
      const hasOwn = operation.tabs > 0 || operation.tabAt.length > 0;
      const tabAt = places.map(({ x, y }): [number, number] => [x, y]);
      following = {
        ...setting,
        operation: { ...operation, tabs: 0, tabAt, tabWidth: hasOwn ? operation.tabWidth : tabWidth },
        tabTop: (hasOwn ? setting : earlier.setting).tabTop,
      };
    }
  }
  return [following, warnings];
}
