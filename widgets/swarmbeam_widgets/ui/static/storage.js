// What is too large for an address, in the browser's own database, by checksum.

const MOST_STORED = 60;

const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// `work` gets the two tables: the contents, and when each was last used.
async function inStorage(work) {
  const opening = indexedDB.open("swarmbeam");
  opening.onupgradeneeded = () => ["contents", "used"].forEach((name) => opening.result.createObjectStore(name));
  const database = await finished(opening);
  const transaction = database.transaction(["contents", "used"], "readwrite");
  const written = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  database.close(); // once the transaction is over
  const working = work(transaction.objectStore("contents"), transaction.objectStore("used"));
  return (await Promise.all([working, written]))[0];
}

const fetchStored = (key) => inStorage((contents) => finished(contents.get(key)));

const markUsed = (keys) => inStorage((_, used) => keys.forEach((key) => used.put(Date.now(), key)));

function store(key, content) {
  return inStorage(async (contents, used) => {
    contents.put(content, key);
    used.put(Date.now(), key);
    const [keys, times] = await Promise.all([finished(used.getAllKeys()), finished(used.getAll())]);
    const newestFirst = keys.map((each, at) => [each, times[at]]).sort((a, b) => b[1] - a[1]);
    for (const [old] of newestFirst.slice(MOST_STORED)) {
      contents.delete(old);
      used.delete(old);
    }
  });
}
