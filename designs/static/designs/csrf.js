// Signing in again in another tab gives a new token, so the cookie wins over the one that the page came with.
export function csrfToken(cookieName) {
  const cookie = document.cookie.match(`(?:^|; )${cookieName}=([^;]+)`)?.[1];
  return cookie ?? document.querySelector("[name=csrfmiddlewaretoken]").value;
}
