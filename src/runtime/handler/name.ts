const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
/** Reserved words, names that `var` cannot take over, and `event`, which an attribute's own parameter would hide. */
const UNUSABLE =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|event|export|extends|false|finally|for|function|if|implements|import|in|Infinity|instanceof|interface|let|NaN|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|undefined|var|void|while|with|yield)$/;

/** Throws unless `name` can be declared by a script and used in an attribute. */
export function checkName(name: unknown): void {
  const isString = typeof name === 'string';
  if (!isString || !IDENTIFIER.test(name) || UNUSABLE.test(name)) {
    throw new TypeError(
      `The name of a handler must be a free identifier, not ${isString ? JSON.stringify(name) : typeof name}`,
    );
  }
}
