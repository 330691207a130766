/** Told now and then how much of a long task is done, from 0 to 1. */
export type Progress = (task: string, share: number) => void;

/** Puts progress in words, first after `quiet` milliseconds and then after each `interval`. An empty task is passed on at once. */
export function throttled(quiet: number, interval: number, tell: (text: string) => void): Progress {
  let due = performance.now() + quiet;
  return (task, share) => {
    if (task !== "" && performance.now() < due) return;
    due = performance.now() + interval;
    tell(task && `${task}: ${Math.floor(100 * Math.min(1, share))}%`);
  };
}
