/** Times are milliseconds, always on a whole second. */
export interface Stamped {
  id: string;
  createdAt: number;
  createdBy: string;
  modifiedAt: number;
  modifiedBy: string;
}
