// Signing in again in another tab gives a new secret, so the cookie wins over the token that the page came with.
// It gets that token's mask, as Django would give it, since the mask tells the server one page from the next.

const ALPHABET = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

export function csrfToken(cookieName) {
  const token = document.querySelector("[name=csrfmiddlewaretoken]").value;
  const secret = document.cookie.match(`(?:^|; )${cookieName}=([^;]+)`)?.[1];
  if (!secret) return token;
  const shifted = (letter, place) => ALPHABET[(ALPHABET.indexOf(letter) + ALPHABET.indexOf(token[place])) % ALPHABET.length];
  return token.slice(0, secret.length) + [...secret].map(shifted).join("");
}
