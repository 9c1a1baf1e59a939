// What the browser keeps: small values for good or for this tab, and files. Without storage, the page still works.

const PREFIX = "orderbound.";
const DATABASE = "orderbound";
const DAY_MS = 86_400_000;

function shelf(storage) {
  return {
    get(name) {
      try {
        return JSON.parse(storage().getItem(PREFIX + name));
      } catch {
        return null;
      }
    },
    set(name, value) {
      try {
        storage().setItem(PREFIX + name, JSON.stringify(value));
      } catch {
        // The storage is full or forbidden.
      }
    },
    clear() {
      for (const key of Object.keys(storage())) if (key.startsWith(PREFIX)) storage().removeItem(key);
    },
  };
}

export const forGood = shelf(() => localStorage);
export const forThisTab = shelf(() => sessionStorage);

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// Gives undefined if the browser refuses.
async function withFiles(use) {
  try {
    const opening = indexedDB.open(DATABASE);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    const database = await settled(opening);
    return await use(database.transaction("files", "readwrite").objectStore("files")).finally(() => database.close());
  } catch {
    return undefined;
  }
}

// An id starts with the time, so that what a closed tab left behind can be told by its age.
export const newFileId = () => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

export const keepFile = (id, file) => withFiles((store) => settled(store.put(file, id)));

export const keptFile = (id) => withFiles((store) => settled(store.get(id)));

export const dropOldFiles = (wanted) =>
  withFiles(async (store) => {
    const isOld = (id) => !wanted.includes(id) && Date.now() - parseInt(id) > DAY_MS;
    for (const id of (await settled(store.getAllKeys())).filter(isOld)) store.delete(id);
  });

export async function forgetEverything() {
  await withFiles((store) => settled(store.clear()));
  forGood.clear();
  forThisTab.clear();
}
