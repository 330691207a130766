/** Progress reports from long tasks. */

/** A callback that is told from time to time what fraction of a long task is done, from 0 to 1. */
export type Progress = (task: string, fraction: number) => void;

/**
 * Reports progress in words, first after `delay` milliseconds and then at most once in each `interval`. An empty task
 * name is passed on at once.
 */
export function throttleProgress(delay: number, interval: number, report: (text: string) => void): Progress {
  let due = performance.now() + delay;
  return (task, fraction) => {
    if (task !== "" && performance.now() < due) return;
    due = performance.now() + interval;
    report(task && `${task}: ${Math.floor(100 * Math.min(1, fraction))}%`);
  };
}
