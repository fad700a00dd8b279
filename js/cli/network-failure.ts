// Puts into words why a request got no answer.
import { failureCode } from "../engine/failure-code.js";

export interface NetworkFailure {
  cause: string;
  /** Whether the request can't have arrived, so that nothing in it is to blame. */
  isUnreached: boolean;
}

const CAUSES: [codes: RegExp, cause: string, isUnreached: boolean][] = [
  [/^ECONNREFUSED$/, "the connection was refused", true],
  [/^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/, "the connection was reset before an answer", false],
  [/^(ENOTFOUND$|EAI_)/, "the host name was not found", true],
  [
    /CERT|UNABLE_TO_VERIFY|INVALID_CA/,
    "the certificate was not accepted; check its name and dates, and give its issuer in NODE_EXTRA_CA_CERTS",
    true,
  ],
  [/^(EPROTO$|ERR_SSL|ERR_TLS)/, "the TLS handshake failed; check whether the URL should begin with http://", true],
  [/^HPE_/, "the answer was not HTTP; check the port, and whether the URL should begin with https://", false],
  [/^ETIMEDOUT$|CONNECT_TIMEOUT|UNREACH|^EADDRNOTAVAIL$/, "the host could not be reached", true],
];

export function networkFailure(error: unknown): NetworkFailure {
  const code = failureCode(error);
  const [, cause = "the connection failed", isUnreached = false] = CAUSES.find(([codes]) => codes.test(code)) ?? [];
  return { cause: `${cause} (${code === "FAILED" ? (error as Error).message : code})`, isUnreached };
}
