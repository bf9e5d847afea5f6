// Requests to the editor's server. The token is in this script's own address.

export const ROOT = new URL("../..", import.meta.url).pathname;
const FORBIDDEN = 403;

/** The server's own words. With a `conflict`, the user must choose what to do. */
export class Refusal extends Error {
  /** @param {string} message @param {string} [conflict] */
  constructor(message, conflict = "") {
    super(message);
    this.conflict = conflict;
  }
}

/** The server has stopped. */
export class Gone extends Error {}

/** Another one with another token has its place. */
export class Replaced extends Gone {}

/** @param {string} name @param {object} body @param {AbortSignal} [signal] */
async function post(name, body, signal) {
  const request = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal,
  };
  const response = await fetch(ROOT + name, request).catch(() => null);
  if (!response) throw new Gone("The editor has stopped.");
  if (response.status === FORBIDDEN) throw new Replaced("The editor was started again.");
  if (response.ok) return response;
  const { error, conflict } = await response.json();
  throw new Refusal(error, conflict);
}

/** @param {string} name @param {object} [body] @returns {Promise<Data>} */
export async function ask(name, body = {}) {
  return (await post(name, body)).json();
}

/** Long work. Leaving the stream cancels it.
 * @param {object} body @param {AbortSignal} signal @param {(news: News) => void} hear @returns {Promise<News>} */
export async function stream(body, signal, hear) {
  const reader = (await post("work", body, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const piece = await reader?.read().catch(() => null);
    if (!piece || piece.done || signal.aborted) throw new Gone("The editor has stopped.");
    const lines = piece.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    for (const news of lines.map((line) => JSON.parse(line))) {
      if (news.end) return news;
      hear(news);
    }
  }
}

/** @param {File} file @returns {Promise<{name: string, content: string}>} */
export function upload(file) {
  const MOST_BYTES = 14e6; // the server's limit on a request, less what encoding adds
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, content: String(reader.result).split("base64,")[1] ?? "" });
    reader.onerror = () => reject(new Refusal(`${file.name} could not be read.`));
    if (file.size <= MOST_BYTES) reader.readAsDataURL(file);
    else
      reject(new Refusal(`${file.name} is over 14 MB. Put a drawing beside the case, and name it under Shape, dxf.`));
  });
}
