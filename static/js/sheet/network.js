// A request is repeated, unchanged, until the server answers it. The server knows a repeat by its id.
import { csrfToken, make } from "./dom.js";
import { page } from "./store.js";

const trouble = document.getElementById("trouble");
const RETRY_MS = 2500;
export const GIVE_UP_WAITING_MS = 30000;

export const inTrouble = () => !trouble.hidden;

export function troubleWords(code) {
  if (code === 401 || code === 403) {
    const link = make("a", { href: page.dataset.signIn, target: "_blank", className: "alert-link" }, "Sign in again in a new tab");
    return [code === 401 ? "You are signed out. " : "Your sign-in may not change this. ", link, "."];
  }
  if (code === 404) return ["This page has been deleted, or is no longer open to you."];
  return [code ? "The server cannot answer just now." : "There is no connection."];
}

/** The run and the case that the page shows. */
function viewQuery() {
  const kept = [...new URLSearchParams(location.search)].filter(([name]) => ["run", "case"].includes(name));
  return kept.length ? `?${new URLSearchParams(kept)}` : "";
}

function pause() {
  return new Promise((resume) => {
    const stop = () => (clearTimeout(timer), removeEventListener("online", stop), resume());
    const timer = setTimeout(stop, RETRY_MS);
    addEventListener("online", stop);
  });
}

/** The server's answer to a save of `fields`, or with none, the page's rows and figures. */
export async function ask(fields, onTrouble) {
  for (let failures = 0; ; ) {
    let code = 0;
    try {
      const response = await fetch((fields ? page.dataset.save : location.pathname) + viewQuery(), {
        method: fields ? "POST" : "GET",
        body: fields && new URLSearchParams(fields),
        headers: { Accept: "application/json", "X-CSRFToken": csrfToken() },
        cache: "no-store",
        signal: AbortSignal.timeout(GIVE_UP_WAITING_MS),
      });
      code = response.status;
      if ([200, 400, 409, 422].includes(code)) {
        const answer = await response.json();
        trouble.hidden = true;
        return answer;
      }
    } catch {
      // No answer, or one cut short.
    }
    // A request that the server keeps failing on must not hold up the rows behind it.
    if (code === 500 && ++failures > 5) {
      trouble.hidden = true;
      return { errors: { "": "The server failed on this change. Try it again: in a row, press Enter." } };
    }
    if (trouble.hidden || trouble.code !== code) {
      trouble.replaceChildren(make("b", {}, "Not saved yet. "), ...troubleWords(code), " What you typed is kept here, and is saved as soon as it can be.");
    }
    Object.assign(trouble, { hidden: false, code });
    onTrouble();
    await pause();
  }
}
