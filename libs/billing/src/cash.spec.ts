import { listCashLines, sumCash } from './cash.js';

const date = '2027-01-11';
const buildAdjustment = (payeeId, amount) => ({ id: `${payeeId} ${amount}`, date, payee: 'agency', payeeId, amount });
const noPay = { charges: [], staffPay: [] };

it('counts an adjustment once when the bill repeats it', () => {
  const billed = [
    { date, payee: 'agency', payeeId: 'voices', interpreterId: null, amount: -22, extraAmounts: [12, -34] },
  ];
  const adjustments = [
    buildAdjustment('voices', 12),
    buildAdjustment('voices', -34),
    // The bill has only one line of $12, and none of another agency.
    buildAdjustment('voices', 12),
    buildAdjustment('signs', 12),
  ];
  const lines = listCashLines({ ...noPay, confirmed: noPay, sessions: [], billed, adjustments });
  expect(sumCash(lines)).toEqual({ billed: -22, owed: 24, estimated: 0, total: 2 });
});
