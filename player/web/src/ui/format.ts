const numbers = new Intl.NumberFormat("en");

export const chips = (amount: number) => numbers.format(amount);

export const signed = (net: number) => (net < 0 ? `−${chips(-net)}` : net ? `+${chips(net)}` : "0");

export const count = (n: number, noun: string) => `${chips(n)} ${noun}${n === 1 ? "" : "s"}`;

export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** Class names, leaving out those that do not apply. */
export const classes = (...names: unknown[]) =>
  names.filter((name) => name && typeof name === "string").join(" ");

export const tone = (net: number) => (net > 0 ? "up" : net < 0 ? "down" : "");
