const LIMIT_CENTS = 50_000;

const { input } = JSON.parse(process.env.HOOK_INPUT);
const cents = input?.amount_cents;

if (!Number.isInteger(cents) || cents < 1 || cents > LIMIT_CENTS) {
  const reason = `amount_cents must be a whole number from 1 to ${LIMIT_CENTS}.`;
  console.log(JSON.stringify({ decision: "deny", reason }));
}
