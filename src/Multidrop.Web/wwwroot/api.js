// The page's requests, and the token that they carry. It is kept for this tab alone, and never in a cookie or an address.

const tokenKey = "multidrop-token";

/** @param {string | null} token */
export function keepToken(token) {
  if (token) sessionStorage.setItem(tokenKey, token);
  else sessionStorage.removeItem(tokenKey);
}

/**
 * @param {string} path
 * @param {RequestInit & { headers?: Record<string, string> }} request
 * @param {string | null} token
 */
export function ask(path, request, token = sessionStorage.getItem(tokenKey)) {
  const headers = token ? { ...request.headers, Authorization: `Bearer ${token}` } : request.headers;
  return fetch(path, { ...request, headers });
}

/**
 * Sends a command once. A browser repeats a request whose connection has broken, which the key makes harmless.
 * @param {string} method
 * @param {string} path
 * @param {Record<string, string>} body
 * @returns {Promise<{ error?: string, detail?: string, value?: unknown }>}
 */
export async function command(method, path, body) {
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const headers = { "Content-Type": "application/json", "Idempotency-Key": key };
  const answer = await ask(path, { method, headers, body: JSON.stringify(body) }).then(reply => reply.json()).catch(() => null);
  if (answer?.kind === "result" || answer?.error) return answer;
  return { error: "outcome-unknown", detail: "No answer came, so it may have been carried out. Look at the device first." };
}
