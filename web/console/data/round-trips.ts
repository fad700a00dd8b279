// How long this page's own calls took, with the network, which the sandbox can't know.

const millisById = new Map<string, number>();

export const timedFetch: typeof fetch = async (...request) => {
  const began = performance.now();
  const response = await fetch(...request);
  millisById.set(response.headers.get("x-request-id") ?? "", Math.round(performance.now() - began));
  return response;
};

export const roundTripOf = (requestId: string): number | undefined => millisById.get(requestId);
