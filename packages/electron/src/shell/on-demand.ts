// Imported with `await import()`. A bundler keeps only these names, where it would keep all of an entry imported that way.
export { systemProtector } from '@keyseal/licensing';
export { usesFixedKey } from '@keyseal/core/protection';
export { writeFileAtomic } from '@keyseal/core/files';
