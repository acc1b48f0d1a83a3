// Tells a credential by its form, or by the name that it goes by.

const PLAIN = new RegExp(
  [
    // A URL with a password, and a connection string with one.
    String.raw`\b[a-z][\w+.-]{1,30}://[^\s/:@'"\`]*:(?!(?:pass(?:word)?|pwd|secret|x+|\*+|\d+)@|[<{$%\[])[^\s/@'"\`]+@[\w.\[-]`,
    String.raw`\b(?:[Pp]assword|Pwd|AccountKey|SharedAccessKey)=(?![<{$%])[^\s;&'"\`]{6,}(?=;)|;\s?(?:[Pp]assword|Pwd|AccountKey|SharedAccessKey)=(?![<{$%])[^\s;&'"\`]{6,}`,
    String.raw`-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----(?:\s|\\[nr])*[\w+/=:,-]{6,}`,
    // The prefixes that providers give to their secret keys, and to none that is meant for a browser.
    String.raw`\b(?:[sr]k_(?:live|test)_|whsec_|sb_secret_|sk-(?:ant|proj|svcacct|or)-|gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|xapp-\d|shp(?:at|ss|ca)_|GOCSPX-|dop_v1_|pypi-AgE)[\w-]{6,}`,
    String.raw`\b(?:sk-|npm_|hf_)[A-Za-z\d]{32,}|\bSG\.[\w-]{16,}\.[\w-]{16,}|hooks\.slack\.com/services/T\w+/B\w+/\w+`,
  ].join('|'),
);

export const isPlainCredential = (text: string): boolean => text.length > 9 && PLAIN.test(text);

/** The text with each such credential, up to the end of its word, made unreadable. */
export const maskCredentials = (text: string): string =>
  text.replace(new RegExp(`(?:${PLAIN.source})[^\\s'"\`]*`, 'g'), mask);

export const mask = (text: string): string => text.replace(/[^\r\n]/g, '*');

const wordsOf = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .replace(/[^a-z]+/gi, ' ')
    .toLowerCase()
    .trim();

/** Whatever goes by one of these names is a secret, unless it reads like a label. */
const SECRET =
  /\b(pass(word|wd|phrase|code)?s?|pwd?|secrets?|credentials?|dsn|authorization|(api|private|access|signing|sign|encryption|master|admin|service|server|licen[cs]e|hmac|jwt|webhook|auth|root) ?keys?|(api|access|auth|bearer|refresh|session|admin|bot|service|secret) ?tokens?)$|^token$/;
/** These name much else too, so the text must look generated. */
const MAY_BE_SECRET = /\b(keys?|tokens?|salt|pepper|auth|signature|sid|hmac)$/;
const PUBLIC = /\b(public|publishable|anon|site|storage|cache|sort|primary|foreign|query|theme|cookie|design)\b/;
/** A name that ends in one of these is about a secret, and holds none. */
const ABOUT =
  /\b(name|header|cookie|colou?r|type|url|path|prefix|param|field|label|id|pattern|placeholder|hint|error|message|title|text|regexp?|selector|user(name)?|host|port|email|algorithm|file)s?$/;

const MIN_LENGTH = 6;

/** Whether a string is long enough to be a credential, and goes by names that suggest one. The last name is its own. */
export function looksSecret(names: string[], text: string): boolean {
  const token = text.replace(/^(Bearer|Basic|Token) /, '');
  // A label or a path is none. A generated secret is in ASCII.
  if (token.length < MIN_LENGTH || /^([./#]|\p{Lu}\p{Ll}+[:.!?]?$)|[^ -~\n]|^[^A-Za-z\d]*$/u.test(token)) return false;
  if (token.includes(' ') && !/pass ?phrase|mnemonic/i.test(names.at(-1) ?? '')) return false;
  const all = names.filter((name) => !/^\d+$/.test(name)).map(wordsOf);
  const own = all.at(-1) ?? '';
  const isWords = /^[A-Za-z]+([_.:/-]+[A-Za-z]+)*$/.test(token) && !/([a-z][A-Z]{1,2}){4}/.test(token);
  // `PASSWORD = 'password'` and `secret: 'shared-secret'` name a thing.
  const isItsName =
    isWords &&
    own.split(' ').some((word) => word.length > 3 && wordsOf(token).includes(word)) &&
    /^(\w+ )?\w+$/.test(wordsOf(token)) &&
    wordsOf(token).endsWith(own.split(' ').at(-1)!) &&
    wordsOf(token).length <= own.length + 8;
  if (ABOUT.test(own) || isItsName) return false;
  if (
    SECRET.test(own) ||
    /\b(secret|password)\b/.test(own) ||
    all.slice(0, -1).some((name) => /\b(secrets?|passwords|credentials|api ?keys)$/.test(name))
  )
    return !(isWords && own === 'token' && /[a-z]/.test(token) && token.length < 12);
  const isGenerated =
    !isWords &&
    token.length >= 12 &&
    /^[\w+/=.~:-]+$/.test(token) &&
    /\d/.test(token) &&
    /[A-Za-z]/.test(token) &&
    !/^[A-Za-z_.:/-]+v?\d{1,2}$/.test(token);
  const isOfService = token.length >= 16 && /^[A-Z_]+$/.test(token) === false && !isWords;
  return (
    [own, ...all.slice(-2, -1).filter((name) => /keys$/.test(name))].some(
      (name) => MAY_BE_SECRET.test(name) && !PUBLIC.test(name),
    ) &&
    !token.startsWith('pk_') &&
    (isGenerated || (isOfService && /^[\w+/=-]+$/.test(token) && /[a-z]/.test(token) && /[A-Z]/.test(token)))
  );
}
