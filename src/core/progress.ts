/** Told now and then how much of a long task is done, from 0 to 1. */
export type Progress = (task: string, fraction: number) => void;

/** Puts progress in words, first after `quiet` milliseconds and then after each `interval`. An empty task is passed on at once. */
export function throttled(delay: number, interval: number, report: (text: string) => void): Progress {
  let due = performance.now() + delay;
  return (task, fraction) => {
    if (task !== "" && performance.now() < due) return;
    due = performance.now() + interval;
    report(task && `${task}: ${Math.floor(100 * Math.min(1, fraction))}%`);
  };
}
