const FORMATS = {
  // Apache's tool allows costs up to 17. A higher one would hold up all logins for minutes.
  bcrypt: /^\$2[aby]\$(0[4-9]|1[0-7])\$[./A-Za-z\d]{53}$/,
  md5: /^\$(apr)?1\$[^$]{1,8}\$[./A-Za-z\d]{22}$/,
  sha2: /^\$[56]\$(rounds=\d{1,6}\$)?[./A-Za-z\d]{1,16}\$[./A-Za-z\d]{43,86}$/,
  sha1: /^\{SHA\}[+/A-Za-z\d]{27}=$/,
};

export type HashFormat = keyof typeof FORMATS;

export function formatOf(hash: string): HashFormat | undefined {
  return (Object.keys(FORMATS) as HashFormat[]).find((format) => FORMATS[format].test(hash));
}
