// Tells a credential by its form, or by the name that it goes by.

/** What a manual or an input's hint has in the place of a credential. */
const PLACEHOLDER = String.raw`(?:[<{$%\[*.…]|(?:x+|X+|(?:your|YOUR)[\w-]*|pass(?:word)?|PASS(?:WORD)?|pwd|secret)(?![\w!#%+-]))`;
const CONNECTION_PASSWORD = String.raw`(?:[Pp]assword|Pwd|PWD|AccountKey|SharedAccessKey)=(?!${PLACEHOLDER})[^\s;&'"\`]{6,}`;

const PLAIN = new RegExp(
  [
    // A URL with a password, and a connection string with one.
    String.raw`\b[a-z][\w+.-]{1,30}://[^\s/:@'"\`]*:(?!${PLACEHOLDER})[^\s/?@'"\`]+@[\w.\[$-]`,
    String.raw`\b(?:Server|Host|Data Source|User I[Dd]|Uid|AccountName|Endpoint)=[^'"\`\n]{1,200};\s?${CONNECTION_PASSWORD}`,
    String.raw`-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----(?:\s|\\[nr])*(?!-)[\w+/=:,-]{6,}`,
    // The prefixes that providers give to their secret keys, and to none that is meant for a browser.
    String.raw`\b(?:[sr]k_(?:live|test)_|whsec_|sb_secret_|sk-(?:ant-api\d+|proj|svcacct|or-v1)-|ghp_|github_pat_|glpat-|xox[abeprs]-|xapp-\d-|shp(?:at|ss|ca)_|GOCSPX-|dop_v1_|pypi-AgE)(?!${PLACEHOLDER})[\w-]{6,}`,
    String.raw`\b(?:sk-|npm_|hf_|gh[ousr]_)(?!${PLACEHOLDER})[A-Za-z\d]{32,}|\bSG\.[\w-]{16,}\.[\w-]{16,}`,
    String.raw`hooks\.slack\.com/services/T\w+/B\w+/(?!${PLACEHOLDER})\w+|discord\.com/api/webhooks/\d+/[\w-]{32,}`,
  ].join('|'),
);

/** Each plain credential in a text, up to the end of its word, and each private key as a whole. */
export const PLAIN_CREDENTIALS = new RegExp(
  String.raw`-----BEGIN [A-Z ]*PRIVATE KEY[^]{0,8000}?-----END|(?:${PLAIN.source})[^\s'"\`]*`,
  'g',
);

export const isPlainCredential = (text: string): boolean => text.length > 9 && PLAIN.test(text);

export const MIN_SECRET_LENGTH = 6;

/** `smtpAPIKey2` gives `smtp api key`. */
const wordsOf = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .replace(/[^a-z]+/gi, ' ')
    .toLowerCase()
    .trim();

// What a name says. Each pattern is for the words of one name.

const SECRET =
  /\b(pass(word|wd|phrase|code)s?|secrets?|dsn|mnemonic|(api|private|secret|access|signing|encryption|master|admin|service|licen[cs]e|hmac|jwt|webhook|auth) ?keys?|(api|access|auth|bearer|refresh|admin|bot|service|secret) ?tokens?)$/;
/** These have other meanings too, as in `renderPass: 'opaque'` and `credentials: 'include'`. */
const AMBIGUOUS = /\b(pass|pwd?|credentials?|authorization|token|secret( \w+){1,2}|password hash)$/;
const VAGUE = /\b(keys?|tokens|salt|pepper|auth|bearer|hmac)$/;
/** Beside one of these, `pass` is a password. */
const ACCOUNT = /\b(smtp|e?mail(er)?|auth|db|database|redis|mongo|mysql|pg|s?ftp|ldap|proxy|admin|root|login)\b/;
const GROUP = /\b(secrets?|passwords|credentials|creds|api ?keys)$/;
const PUBLIC = /\b(public|publishable|anon)\b/;
/** Keys and tokens of another kind. `cachePassword` is a secret all the same. */
const OTHER_KIND = /\b(site|storage|cache|sort|primary|foreign|query|theme|design|csrf|xsrf)\b/;
/** `passwordLabel` and `showPassword` are about a secret, and hold none. */
const ABOUT =
  /^(show|hide|toggle|forgot|reset|change|confirm|enter|invalid|wrong|missing|weak|is|has) (?!.*secret$)|\b(name|header|cookie|colou?r|type|ur[il]|path|prefix|param|field|label|id|pattern|placeholder|hint|error|message|title|text|regexp?|selector|user(name)?|host|port|email|algorithm|file|region|length|char|alphabet|icon|class|version|scope)s?$/;

// What a text looks like.

const hasRandomCase = (text: string): boolean => /([a-z]{1,2}[A-Z]{1,2}){4}/.test(text);

/** As `same-origin`, `auth.token.v2` and `text-green-500` are. */
const isWords = (text: string): boolean =>
  text.split(/[_.:/@ -]+/).every((part) => /^([A-Za-z]*|v?\d{1,4})$/.test(part)) && !hasRandomCase(text);

/** Long, and with letters and digits mixed as no name mixes them. */
export const isGenerated = (text: string): boolean =>
  text.length >= 12 &&
  /^[\w+/=.~:-]+$/.test(text) &&
  ((text.match(/[A-Za-z]\d|\d[A-Za-z]/g)?.length ?? 0) >= 3 || /[A-Za-z]\d{5}/.test(text) || hasRandomCase(text));

/** As a passphrase is, and no label. */
const isLowerCasePhrase = (text: string): boolean => /^[a-z\d]+( [a-z\d]+)+$/.test(text);

/** A credential is in ASCII, and is neither one capitalised word nor a sentence in capitals. */
const isLabel = (text: string): boolean =>
  /[^ -~\n]|^[^A-Za-z\d]*$|^[A-Z][a-z]+(-[A-Za-z][a-z]+)?[:.!?]?$|^[A-Z]+(_[A-Z]+){6,}$/.test(text);

/** Base64 may start with a slash too. */
const isAddress = (text: string): boolean =>
  /^https?:[^@]*$/.test(text) || (/^[./#~][\w./:#-]*$/.test(text) && !hasRandomCase(text));

/** A selector, a list of rules such as `required|min:8`, or a placeholder. */
const isNotation = (text: string): boolean => /\[[\w-]+[=\]]|^[a-z]+\|[a-z]|^(<.*>|\$?\{.*\}|var\(.*\))$/.test(text);

/** As in `ACCESS_TOKEN = 'access_token'` and `password: 'new-password'`. A weak secret is often `'dev-secret'`. */
function repeatsName(name: string, text: string): boolean {
  const words = wordsOf(text);
  const qualifier = words.endsWith(name) ? words.slice(0, -name.length).trim() : undefined;
  const isQualified = qualifier !== undefined && !qualifier.includes(' ') && !/\bsecret\b/.test(words);
  return isWords(text) && (isQualified || ` ${name}`.endsWith(` ${words}`) || words === name.replaceAll(' ', ''));
}

/** A text that says itself what it holds: `Bearer …`, `?api_key=…`, or JSON's `"secret":"…"`. */
function namesItsSecret(text: string): boolean {
  const token = /^(?:Bearer|Basic) (\S+)$/.exec(text)?.[1];
  const pairs = [...text.matchAll(/[?&]([\w-]+)=([\w%+/=.~-]+)|"([\w-]+)": ?"([^"]+)"/g)];
  return (
    (token !== undefined && isGenerated(token)) ||
    pairs.some(([, param, value, key = param, inner = value]) => !isWords(inner) && fitsName([key], inner))
  );
}

/** `holder` is the name of the object that has `own` as a key. */
function certaintyOf(own: string, holder: string): 'secret' | 'ambiguous' | 'vague' | undefined {
  if (ABOUT.test(own) || PUBLIC.test(own)) return undefined;
  if (SECRET.test(own) || (/\b(pass|pwd?)$/.test(own) && ACCOUNT.test(`${holder} ${own}`))) return 'secret';
  if (OTHER_KIND.test(own)) return undefined;
  if (AMBIGUOUS.test(own) || GROUP.test(holder)) return 'ambiguous';
  const isOneOfKeys = /\b(keys|tokens)$/.test(holder) && !PUBLIC.test(holder) && !OTHER_KIND.test(holder);
  return VAGUE.test(own) || isOneOfKeys ? 'vague' : undefined;
}

/** The less a name says, the more the text must look like a secret. */
function fitsName(names: string[], text: string): boolean {
  if (text.length < MIN_SECRET_LENGTH || /^pk[_.]/.test(text)) return false;
  const [own = '', holder = ''] = names.map(wordsOf).filter(Boolean).reverse();
  const certainty = certaintyOf(own, holder);
  if (!certainty || isLabel(text) || isAddress(text) || isNotation(text) || repeatsName(own, text)) return false;
  // `password: 'mot de passe'` is a translation.
  if (text.includes(' ')) return certainty === 'secret' && isLowerCasePhrase(text) && !/password$/.test(own);
  if (certainty === 'ambiguous') return !isWords(text) || /\bsecret\b/.test(wordsOf(text));
  return certainty === 'secret' || isGenerated(text);
}

/** Whether a string is long enough to be a credential, and goes by names that suggest one. The last name is its own. */
export function looksSecret(names: string[], text: string): boolean {
  return namesItsSecret(text) || fitsName(names, text.replace(/^(Bearer|Basic|Token) /, ''));
}
