/** Below 1 where each call of the file system is slow. */
export const share = Number(process.env.REFOLD_TEST_SHARE ?? 1);

/** The number of cases for a slow property test. */
export const runsOf = (usual) => Number(process.env.REFOLD_TEST_RUNS ?? Math.ceil(usual * share));
