// Checks a handler's name.

/** Whether a script can declare `name` and an attribute can use it. */
export function isHandlerName(name: unknown): boolean {
  return (
    typeof name === 'string' &&
    /^[\p{IDS}$_][\p{IDC}$]*$/u.test(name) &&
    // Reserved words, names that `var` cannot take over, and the two that an attribute's own scope would hide.
    !/^(case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|await|yield|if|for|while|with|break|catch|class|const|continue|debugger|default|enum|export|false|finally|function|import|let|null|super|switch|this|true|try|var|undefined|NaN|Infinity|arguments|event)$/.test(
      name,
    )
  );
}
