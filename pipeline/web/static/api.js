// Talking to the server.

let token = "";

/** A request that the server turned down, or never got. */
class Refused extends Error {
  constructor(problem, details = {}, status = 0) {
    super(problem.cause);
    this.problem = problem;
    this.details = details;
    this.status = status;
  }
}

const UNREACHABLE = { cause: "rcfit does not answer.", remedy: "Start it again, then try once more." };

const OF_A_PROXY = {
  401: { cause: "You are no longer signed in.", remedy: "Load the page again." },
  413: { cause: "The lab's proxy does not pass a file so large.", remedy: "Have its limit raised." },
};

/** Every change must carry the token, which only this page can read. */
export function useToken(value) {
  token = value;
}

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

/** The address of one of this application's pages. */
export function link(page, query) {
  return address(`#/${page}`, query);
}

export function get(name, query) {
  return request(address(`api/${name}`, query));
}

export function post(name, body) {
  const headers = { "Content-Type": "application/json", "X-Rcfit-Token": token };
  return request(`api/${name}`, { method: "POST", headers, body: JSON.stringify(body) });
}

/** Send a file. `onProgress` is told the share that has gone, which fetch cannot report. */
export function upload(query, file, onProgress) {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open("POST", address("api/uploads", query));
    sending.setRequestHeader("X-Rcfit-Token", token);
    sending.responseType = "json";
    sending.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    sending.onerror = () => reject(new Refused(UNREACHABLE));
    sending.onload = () => {
      if (sending.status === 200) resolve(sending.response);
      else reject(refusal(sending.response, sending.status));
    };
    sending.send(file);
  });
}

/** `work` as a function that never runs twice at once. Calls that come meanwhile run it once more. */
export function oneAtATime(work) {
  let [running, isDue] = [null, false];
  async function repeat() {
    try {
      while (isDue) {
        isDue = false;
        await work();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    isDue = true;
    running ??= repeat();
    return running;
  };
}

/** Any error as a problem that can be shown. */
export function problemOf(error) {
  return error.problem ?? { cause: `The page failed here (${error}).`, remedy: "Load it again." };
}

async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Refused(UNREACHABLE);
  });
  const answer = await response.json().catch(() => null);
  if (!response.ok) throw refusal(answer, response.status);
  return answer;
}

/** An answer with no problem in it is that of a proxy in front of rcfit. */
function refusal(answer, status) {
  return new Refused(answer?.problem ?? OF_A_PROXY[status] ?? UNREACHABLE, answer ?? {}, status);
}
