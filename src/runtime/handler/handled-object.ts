// The link from a handler to the object that it was made of.

/** The key under which a handler holds its object. Registered, so that copies of this package agree on it. */
export const HANDLED_OBJECT: unique symbol = /* @__PURE__ */ Symbol.for('stringified');
