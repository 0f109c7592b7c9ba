import fc from "fast-check";

fc.configureGlobal({ seed: 5800, numRuns: 200 });
