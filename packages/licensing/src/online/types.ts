// What the app's side of the server tells its callers. Free of Node.

/**
 * - `changed`: a license, a withdrawal or the right time arrived.
 * - `unchanged`: the server has nothing new.
 * - `unreachable`: no usable answer came. Nothing is lost.
 * - `not-possible`: the product has no server, or no license here has a device key and is known to the server.
 */
export type RefreshOutcome = 'changed' | 'unchanged' | 'unreachable' | 'not-possible';

/**
 * What became of the seat after the latest deactivation.
 * - `freed`: the server has taken the receipt.
 * - `pending`: the app sends it when it is next online.
 * - `manual`: there is no server, or it would not take the receipt, so the customer sends it to the vendor.
 */
export type SeatRelease = 'freed' | 'pending' | 'manual';
