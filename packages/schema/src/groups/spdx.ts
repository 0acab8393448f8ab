const LICENSE = /^(?!(?:AND|OR|WITH)$)[A-Za-z0-9][A-Za-z0-9.-]*\+?$/;

/** The syntax of an SPDX licence expression (SPDX 2.3, annex D). Licence ids are not looked up. */
export function isSpdxExpression(expression: string): boolean {
  // Each token becomes one letter; then terms are folded until one is left or nothing more folds.
  let folded = (expression.match(/[()]|[^\s()]+/g) ?? [])
    .map((token) => {
      if (token === '(' || token === ')') return token;
      if (token === 'AND' || token === 'OR') return '&';
      if (token === 'WITH') return 'w';
      return LICENSE.test(token) ? 'l' : '?';
    })
    .join('')
    .replace(/l(?:wl)?/g, 't');
  for (let previous = ''; previous !== folded; ) {
    previous = folded;
    folded = folded.replace(/t&t|\(t\)/g, 't');
  }
  return folded === 't';
}
