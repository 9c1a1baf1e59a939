// Numbers and dates, written as the browser's language writes them.

const write = (value, options) =>
  (value + 0).toLocaleString(navigator.language, { numberingSystem: "latn", ...options });
const unlessAbsent = (format) => (value) =>
  value === null || value === undefined ? "" : format(value).replace("-", "−");
const digits = (count) => ({ minimumFractionDigits: count, maximumFractionDigits: count });

export const exact = (value) => write(value, { maximumSignificantDigits: 15, useGrouping: false });

export const number = unlessAbsent((value) =>
  write(value, Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 }),
);

// For an estimate, whose last digits would only be noise.
export const rough = unlessAbsent((value) =>
  write(value, Math.abs(value) < 10 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 0 }),
);

export const money = unlessAbsent((value) => write(value, digits(2)));

export const compact = unlessAbsent((value) => write(value, { notation: "compact", maximumSignificantDigits: 4 }));

export const percent = unlessAbsent((share) => `${write(100 * share, digits(1))}%`);

// Rounded down, so that a promise is never overstated.
export const promisedPercent = unlessAbsent((share) => percent(Math.floor(share * 1000 + 1e-6) / 1000));

export const count = (size, noun, plural = `${noun}s`) => `${number(size)} ${size === 1 ? noun : plural}`;

export const date = (day, parts = { day: "numeric", month: "short", year: "numeric" }) =>
  new Date(day).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });

export const dayAndMonth = (day) => date(day, { weekday: "short", day: "numeric", month: "short" });

export const itemName = ({ sku, location }) => [sku, location].filter(Boolean).join(" at ");
