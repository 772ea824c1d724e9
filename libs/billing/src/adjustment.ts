/** A correction to what one payee is owed. It is never edited: an opposite adjustment reverses it. */
export interface Adjustment {
  id: string;
  date: string;
  payee: 'agency' | 'per-diem' | 'vendor';
  /** The id of the agency, the interpreter or the vendor. */
  payeeId: string;
  payeeName: string;
  /** Dollars. A credit to the hospital is negative. */
  amount: number;
  reason: string;
  createdBy: string;
  createdAt: Date;
}
