/** Why an outer name cannot go to the page. */
export interface Refusal {
  kind: keyof typeof LAST_WAY_OUT;
  reason: string;
}

const LAST_WAY_OUT = {
  off: "set `carry: 'static'`",
  'run-time': "set `carry: 'all'`, which publishes run-time values",
  unproven:
    "show that it never changes, with Object.freeze or with /* @static */ before the call. `carry: 'all'` would publish its run-time value",
  reassigned: 'make it a constant: no `carry` setting takes a name that is reassigned',
  foreign: "write what it does in the project: no `carry` setting takes another package's code",
  fixed: 'remove that cause, which no `carry` setting overcomes',
};

export function describeRefusal(name: string, { kind, reason }: Refusal): string {
  return (
    `\`${name}\` is used in text for the page, but cannot be carried: ${reason}. ` +
    `Make it a property, list it in \`globals\` if the page provides it, or ${LAST_WAY_OUT[kind]}.`
  );
}
