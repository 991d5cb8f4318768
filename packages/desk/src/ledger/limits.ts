/** So many licenses can be read for one page, to sort them or to pass over them. */
export const MOST_TO_READ = 12_000;

/** With more matches than this, sorting them is so slow that a long walk is worth its risk. */
export const FAR_TOO_MANY = 48_000;
