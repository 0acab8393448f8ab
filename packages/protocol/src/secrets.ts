const PATTERNS = [
  /-----BEGIN [A-Z ]*PRIVATE KEY/,
  /\b(?:sk|rk|whsec|ghp|gho|ghs|ghu|github_pat|glpat|npm|hf|xox[abprs])[-_][\w-]{10}/,
  /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b|\bAIza[\w-]{30}/,
  /\beyJ[\w-]{8,}\.[\w-]{8,}\./,
  /\b(?:bearer|basic) +[\w+/=.~-]{12}/i,
  /:\/\/[^\s/:@]+:[^\s/@]+@/,
  /(?:pass(?:word|wd|phrase)|secret|token|(?:api|access|private)[ _-]?key|authorization|credentials?|cookie)[\\"' ]*[:=]/i,
  /"d\\?" *: *\\?"[\w-]{43}/,
];

/** Whether text resembles a key, token or password. It errs towards yes, and cannot know every secret. */
export function looksSecret(text: string): boolean {
  return PATTERNS.some((pattern) => pattern.test(text));
}
