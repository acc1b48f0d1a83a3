/** The key under which a handler holds its object. Registered, so that copies of this package agree on it. */
export const HANDLED_OBJECT: unique symbol = /* @__PURE__ */ Symbol.for('stringified');
