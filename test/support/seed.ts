import fc from 'fast-check';

// `npm run fuzz` sets both, to run the same properties for longer on new inputs.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 20261220), numRuns: Number(process.env.FUZZ_RUNS ?? 100) });
