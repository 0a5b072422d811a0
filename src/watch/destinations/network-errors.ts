import { reasonOf } from '../../system/errno';

/** OpenSSL's codes for a certificate whose signer is not trusted. */
const UNKNOWN_CA: unknown[] = [
  'DEPTH_ZERO_SELF_SIGNED_CERT',
  'SELF_SIGNED_CERT_IN_CHAIN',
  'UNABLE_TO_GET_ISSUER_CERT',
  'UNABLE_TO_GET_ISSUER_CERT_LOCALLY',
  'UNABLE_TO_VERIFY_LEAF_SIGNATURE',
];

/** Why a connection failed, with the remedy if there is one. */
export function describeNetworkError(error: unknown): string {
  // nodemailer moves the code to `originalCode`, and a proxy's failure is the `cause`.
  const { code, originalCode, cause } = Object(error);
  const reason = reasonOf(error) || String(code);
  const isUnknownCa = [code, originalCode, cause?.code].some((each) => UNKNOWN_CA.includes(each));
  return isUnknownCa ? `${reason}; to trust a private CA, name its file in NODE_EXTRA_CA_CERTS` : reason;
}
