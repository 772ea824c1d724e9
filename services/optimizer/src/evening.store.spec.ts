import { transitionEvening } from './evening.store.js';

describe('transitionEvening', () => {
  const createEvening = (status) => ({ siteId: 'main', date: '2027-01-12', status, sendAt: new Date(0) });

  it('clears the deadline of the previous state', async () => {
    const evening = createEvening('held');
    await transitionEvening({ update: jest.fn() }, evening, 'deciding');
    expect(evening).toMatchObject({ status: 'deciding', sendAt: null });
  });

  it.each([
    ['ordered', 'deciding'],
    ['ordered', 'held'],
    ['draft', 'held'],
  ])('rejects %s to %s and stores nothing', async (from, to) => {
    const manager = { update: jest.fn() };
    await expect(transitionEvening(manager, createEvening(from), to)).rejects.toThrow(`from ${from} to ${to}`);
    expect(manager.update).not.toHaveBeenCalled();
  });
});
