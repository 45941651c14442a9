// Changed copies of lists. The tests run this code in Node 18, which lacks the arrays' own methods for that.

export const replaced = <T>(list: readonly T[], index: number, item: T): T[] =>
  list.map((old, place) => (place === index ? item : old));

export const without = <T>(list: readonly T[], index: number, count = 1): T[] =>
  list.filter((_, place) => place < index || place >= index + count);
