// Only Linux shows the memory of another process without a tool. Elsewhere, children count as nothing.
import { subscribe } from 'node:diagnostics_channel';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

export const SEES_CHILDREN = existsSync('/proc/self/status');

const children = [];
subscribe('child_process', ({ process: child }) => children.push(child));

function statusBytes(pid, field) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return 1024 * Number(new RegExp(`^${field}:\\s*(\\d+) kB`, 'm').exec(status)?.[1] ?? 0);
}

function sumOverChildren(field) {
  const running = children.filter(
    (child) => SEES_CHILDREN && child.pid && (child.exitCode ?? child.signalCode) === null,
  );
  return running.reduce((sum, { pid }) => sum + statusBytes(pid, field), 0);
}

/** The most resident memory that this process has had, plus that of each running child. */
export function peakBytes() {
  // On Linux, `maxRSS` starts at the parent's.
  const own = SEES_CHILDREN ? statusBytes('self', 'VmHWM') : 1024 * process.resourceUsage().maxRSS;
  return own + sumOverChildren('VmHWM');
}

/** Forgets this process's peak so far, on Linux. */
export function resetPeak() {
  if (SEES_CHILDREN) writeFileSync('/proc/self/clear_refs', '5');
}

export const childBytes = () => sumOverChildren('VmRSS');

export function liveHeapBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
