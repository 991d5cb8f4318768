/** So many licenses can be read for one page, to sort them or to pass over them. */
export const MOST_TO_READ = 12_000;
