/** The known word that the fewest edits turn `word` into. One that `word` abbreviates wins. */
export function nearest(word: string, known: readonly string[]): string {
  const score = (other: string): number =>
    distance(word, other) - (other.startsWith(word) ? other.length : 0);
  return known.reduce((best, other) => (score(other) < score(best) ? other : best));
}

function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}
