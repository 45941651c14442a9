/** With a true minus sign, and none on a number that rounds to zero. */
export function fixed(value: number, digits: number): string {
  const size = Math.abs(value).toFixed(digits);
  return value < 0 && Number(size) > 0 ? `−${size}` : size;
}

export const signed = (value: number, digits: number): string => fixed(value, digits).replace(/^\d/, "+$&");

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
