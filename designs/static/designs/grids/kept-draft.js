// An editor's unsaved entries in the browser's storage. Each open page keeps its own, so that two tabs never share one.

const randomName = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export class KeptDraft {
  constructor(user) {
    this.subject = `rtm draft ${user} ${location.pathname}${location.search}`;
    this.place = `${this.subject} ${randomName()}`;
    // Goes with each save, and stays with the draft, so that a save whose answer was lost is not done twice.
    this.saveKey = randomName();
  }

  // The draft that this tab had before a reload, or else the newest that was left behind.
  take() {
    const all = this.others();
    const found = all.find(({ place }) => place === sessionStorage.getItem(this.subject)) ?? all.find(({ isOpen }) => !isOpen);
    if (!found) return null;
    this.saveKey = found.saveKey ?? this.saveKey;
    localStorage.removeItem(found.place);
    return found;
  }

  // Newest first. One that is marked as open is in another tab, unless the browser has crashed.
  others() {
    try {
      return Object.keys(localStorage)
        .filter((place) => place !== this.place && `${place} `.startsWith(`${this.subject} `))
        .map((place) => ({ ...JSON.parse(localStorage.getItem(place)), place }))
        .sort((one, other) => (other.keptAt ?? 0) - (one.keptAt ?? 0));
    } catch {
      return [];
    }
  }

  takeAtNextLoad({ place }) {
    sessionStorage.setItem(this.subject, place);
  }

  // Throws if the storage is full or forbidden.
  write(state, isOpen) {
    localStorage.setItem(this.place, JSON.stringify({ ...state, saveKey: this.saveKey, keptAt: Date.now(), isOpen }));
    if (isOpen) this.takeAtNextLoad(this);
  }

  remove() {
    localStorage.removeItem(this.place);
  }
}
