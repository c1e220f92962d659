/** How many cases a seeded search tries: `quick` in `npm test`, and `deep` in `npm run test:deep`. */
export const runs = (quick, deep) => (process.env.SFPLAN_DEEP ? deep : quick);
